"""Business days, and the VIX's contract months."""

from datetime import date

from methodologies.corrections import occasions
from methodologies.corrections.entry import HOLDINGS, RuleCorrection, Touches

_COUNT_SESSIONS = ("value_traded", "days_traded", "value_traded_ratio", "momentum_score")
_CHOOSE_BY_LIQUIDITY = ("designated_listing", "best_line", "developed_listing")

CORRECTIONS = (
    RuleCorrection(
        id="regional-holidays",
        title="A regional index is shut when all its exchanges are",
        sentence=(
            "A regional index has no level and no event on a day when none of its exchanges is open. Before, every "
            "weekday but 1 January was a business day."
        ),
        source="S&P ESG Index Series Methodology and S&P Thematic Indices Methodology, Holiday Schedule",
        touches=(Touches.RESULTS, Touches.LEVELS),
        indices=(
            *("north-america-esg", "europe350-esg", "europe-developed-esg", "europe-emerging-esg"),
            *("latin-america-emerging-esg", "mea-developed-esg", "asia-pacific-developed-ex-korea-esg"),
            *("na-natural-resources", "na-natural-resources-agriculture", "na-natural-resources-energy"),
            *("na-natural-resources-metals", "us-canada-mexico-timber", "na-europe-clean-energy"),
            "latin-america-infrastructure",
        ),
        only_if=occasions.index_holiday,
    ),
    RuleCorrection(
        id="composite-follows-component-day",
        title="A composite removes a company on its component's day",
        sentence=(
            "A composite's review removes each company after the same close as its component does. Before, it removed "
            "it a day later where the component's exchanges were shut."
        ),
        source="S&P ESG Index Series Methodology, Index Universe and Quarterly Eligibility Review",
        touches=(Touches.LEVELS,),
        indices=(
            *("north-america-esg", "developed-esg", "emerging-esg", "emerging-plus-esg", "global-esg", "world-esg"),
            *("global-ex-anz-esg", "developed-ex-na-korea-esg"),
        ),
        only_if=occasions.review,
    ),
    RuleCorrection(
        id="missing-holidays",
        title="Three holidays in Korea and Chile",
        sentence=(
            "The Korea Exchange is shut on 2026-07-17 and 2027-07-19, and the Santiago Stock Exchange on 2027-09-17. "
            "They counted as business days."
        ),
        source="Each methodology's Holiday Schedule",
        touches=(Touches.RESULTS, Touches.LEVELS),
        steps=(HOLDINGS, *_COUNT_SESSIONS, *_CHOOSE_BY_LIQUIDITY),
        indices=("korea-esg", "ipsa-esg-tilted", "thematic"),
        only_if=occasions.closed_on(
            ("XKRX", date(2026, 7, 17)), ("XKRX", date(2027, 7, 19)), ("XSGO", date(2027, 9, 17))
        ),
    ),
    RuleCorrection(
        id="known-holidays-kept",
        title="An exchange's known holidays count after its calendar ends",
        sentence=(
            "Weekdays stand in for an exchange's sessions only on the days that its calendar does not reach. Before, "
            "a period that ran past the calendar lost its known holidays too."
        ),
        source="Each methodology's Holiday Schedule",
        touches=(Touches.RESULTS,),
        steps=(*_COUNT_SESSIONS, *_CHOOSE_BY_LIQUIDITY),
        indices=("thematic",),
        only_if=occasions.beyond_a_calendar,
    ),
    RuleCorrection(
        id="exchanges-share-holidays",
        title="An exchange with no calendar of its own keeps its country's holidays",
        sentence=(
            "India's National Stock Exchange, Shenzhen, the KOSDAQ and some others keep the holidays of their "
            "country's main exchange. Before, every weekday but 1 January counted as one of their sessions."
        ),
        source="Each methodology's Holiday Schedule",
        touches=(Touches.RESULTS,),
        steps=(*_COUNT_SESSIONS, *_CHOOSE_BY_LIQUIDITY),
        only_if=occasions.on_another_exchanges_calendar,
    ),
    RuleCorrection(
        id="moved-event-keeps-its-version",
        title="An event that a closure moves keeps its version",
        sentence=(
            "If an index is shut on the day on which a version starts, the event of that day moves to the day before "
            "under the new rules. Before, it took the older version."
        ),
        source="Each methodology's Methodology Changes and Unexpected Exchange Closures",
        touches=(Touches.RESULTS,),
        only_if=occasions.version_moved,
    ),
    RuleCorrection(
        id="vix-contract-months",
        title="The VIX's terms are consecutive contract months",
        sentence=(
            "If either of the two contract months has no quotes, the last value is republished. Before, a later month "
            "or a weekly expiry took its place."
        ),
        source="S&P/B3 Ibovespa VIX Methodology, Roll Between Option Contract Months",
        touches=(Touches.VIX,),
        indices=("b3-ibovespa-vix",),
    ),
)

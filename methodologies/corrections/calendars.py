"""Business days, and the VIX's contract months."""

from methodologies.corrections.entry import HOLDINGS, RuleCorrection, Touches

_COUNT_SESSIONS = ("value_traded", "days_traded", "value_traded_ratio", "momentum_score")
_CHOOSE_BY_LIQUIDITY = ("designated_listing", "best_line", "developed_listing")

CORRECTIONS = (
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

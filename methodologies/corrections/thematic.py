"""Corrections of the thematic indices' lines, universes, scores and weights."""

from datetime import date

from methodologies.corrections import occasions
from methodologies.corrections.entry import INDEX_SHARES, RuleCorrection, Touches
from methodologies.schedule.events import EventKind

_SOURCE = "S&P Thematic Indices Methodology"
_RESULTS = (Touches.RESULTS,)
_SIBLINGS = ("global-clean-energy-select", "na-europe-clean-energy")

CORRECTIONS = (
    RuleCorrection(
        id="designated-among-admitted-lines",
        title="A company is represented by a line that the index admits",
        sentence="Where no listing is marked as designated, the most liquid line of a type and market that the index "
        "admits represents the company. Before, a more liquid line that it could not hold put the company out.",
        source=f"{_SOURCE}, Multiple Share Classes and Dual Listed Companies; S&P Infrastructure Indices",
        touches=_RESULTS,
        steps=("designated_listing",),
        several_lines=True,
    ),
    RuleCorrection(
        id="designated-listing-stands",
        title="A designated listing in a developed market stands",
        sentence="A designated listing in a developed market represents its company; with no mark, it is the line with "
        "the highest one-year MDVT. Before, a receipt or other line with more recent trading displaced it.",
        source=f"{_SOURCE}, Multiple Share Classes and Dual Listed Companies",
        touches=_RESULTS,
        steps=("developed_listing",),
        several_lines=True,
    ),
    RuleCorrection(
        id="developed-line-has-company-size",
        title="A developed-market line has the size of the company that it represents",
        sentence="A share line that represents a company with lines in other markets, as an H share does, has the FMC "
        "of all of them, as a receipt has. Before, it had only its own.",
        source=f"{_SOURCE}, Eligibility Factors",
        touches=_RESULTS,
        steps=("float_market_cap", INDEX_SHARES),
        indices=("thematic",),
        several_lines=True,
    ),
    RuleCorrection(
        id="infrastructure-ranks-on-company-fmc",
        title="Global Infrastructure ranks emerging stocks on their company's FMC",
        sentence="The 15 emerging-market places go by the FMC of the whole company. Before, they went by the line's.",
        source=f"{_SOURCE}, S&P Global Infrastructure, step 2",
        touches=_RESULTS,
        indices=("global-infrastructure", "global-infrastructure-equal-weight"),
    ),
    RuleCorrection(
        id="latin-america-infrastructure-universe",
        title="Latin America Infrastructure takes every security of its domiciles",
        sentence="Every security of the seven domiciles is a candidate. Before, only those of the S&P Global BMI were.",
        source=f"{_SOURCE}, S&P Infrastructure Indices, Eligibility Factors",
        touches=_RESULTS,
        indices=("latin-america-infrastructure",),
    ),
    RuleCorrection(
        id="natural-resources-excess-pro-rata",
        title="Global Natural Resources passes a capped stock's excess pro rata",
        sentence="The composite starts from the sub-indices' weights, and the excess over 5% goes pro rata to the rest "
        "of that third. Before, it first refilled a capped country group.",
        source=f"{_SOURCE}, S&P Global Natural Resources Indices, Constituent Weightings",
        touches=_RESULTS,
        indices=("global-natural-resources",),
    ),
    RuleCorrection(
        id="specialised-reits-before-2016",
        title="Timber REITs are eligible under their earlier GICS code",
        sentence="Specialised REITs count under 40402070, their code until August 2016. Before, that code was out.",
        source=f"{_SOURCE}, S&P Global Timber & Forestry Index; S&P Global Natural Resources Indices",
        touches=_RESULTS,
        indices=(
            *("global-timber", "us-canada-mexico-timber", "na-natural-resources", "na-natural-resources-agriculture"),
            *(f"global-natural-resources{suffix}" for suffix in ("", "-agriculture", "-equal-weight")),
        ),
        in_backtests=occasions.starts_before(date(2017, 1, 1)),
    ),
    RuleCorrection(
        id="clean-energy-overrides-lapse",
        title="An override of a Clean Energy score is decided anew each time",
        sentence="The committee's score replaces a zero only if the company scored at least 0.5 at the last "
        "reconstitution and the decision is dated since. Before, any decision held until it was changed.",
        source=f"{_SOURCE}, S&P Global Clean Energy Index, Calculation of Exposure Scores",
        touches=_RESULTS,
        steps=("rbics_exposure",),
    ),
    RuleCorrection(
        id="clean-energy-shared-z-scores",
        title="The Clean Energy indices share their carbon z-scores",
        sentence="Select and North America and Europe take the global index's z-scores. Before, each had its own.",
        source=f"{_SOURCE}, S&P Global Clean Energy Select Index, Index Construction, step 1",
        touches=_RESULTS,
        indices=_SIBLINGS,
    ),
    RuleCorrection(
        id="zero-cap-removes",
        title="A suspended stock does not stop a reweighting",
        sentence="A constituent whose liquidity gives it a cap of zero leaves, with a warning. Before, the reweighting "
        "could not be calculated.",
        source=f"{_SOURCE}, S&P Global Clean Energy Index, Constituent Weightings",
        touches=_RESULTS,
        events=(EventKind.REWEIGHTING,),
        in_backtests=occasions.never,
    ),
    RuleCorrection(
        id="total-cap-counts-units-once",
        title="Total market capitalisation does not add units to their own shares",
        sentence="A company's units count in place of its other lines or not at all. Before, both were added up.",
        source=f"{_SOURCE}, Eligibility Factors",
        touches=_RESULTS,
        steps=("total_market_cap",),
        several_lines=True,
    ),
    RuleCorrection(
        id="select-reweighting-reads-no-liquidity",
        title="A Clean Energy Select reweighting needs no volumes",
        sentence="The index has no liquidity cap, so a constituent with no volume figures stays. Before, it left.",
        source=f"{_SOURCE}, S&P Global Clean Energy Select Index, Constituent Weightings",
        touches=_RESULTS,
        indices=("global-clean-energy-select",),
        events=(EventKind.REWEIGHTING,),
    ),
    RuleCorrection(
        id="holidays-of-eligible-listings",
        title="Only an exchange with eligible listings keeps an index open",
        sentence="Regional Timber is shut when New York and Toronto are, and Latin America Infrastructure when New "
        "York is. Before, they were open on those days.",
        source=f"{_SOURCE}, Holiday Schedule",
        touches=(Touches.RESULTS, Touches.LEVELS),
        indices=("us-canada-mexico-timber", "latin-america-infrastructure"),
        only_if=occasions.index_holiday,
    ),
)

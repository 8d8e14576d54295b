"""Corrections of the ESG screens, selection and weights."""

from methodologies.corrections import occasions
from methodologies.corrections.entry import RuleCorrection, Touches
from methodologies.schedule.events import EventKind

_ESG = "S&P ESG Index Series Methodology"

CORRECTIONS = (
    RuleCorrection(
        id="msa-designation-to-effective-date",
        title="A controversy removal counts up to the effective date",
        sentence=(
            "A removal that is recorded in the designations between the reference date and the effective date keeps "
            "the company out of that rebalance. It used to do so only in back-tests."
        ),
        source=f"{_ESG}, Controversies: Media and Stakeholder Analysis Overlay",
        touches=(Touches.RESULTS,),
        steps=("msa_bar",),
        in_backtests=occasions.never,
    ),
    RuleCorrection(
        id="review-ignores-new-coverage",
        title="A review ignores new coverage",
        sentence=(
            "A constituent that the provider did not cover at the last reconstitution stays until the next. A review "
            "used to remove it on its first record."
        ),
        source=f"{_ESG}, Quarterly Eligibility Review",
        touches=(Touches.RESULTS,),
        steps=("involvement", "global_standards", "global_compact_rank"),
        events=(EventKind.REVIEW, EventKind.REWEIGHTING),
    ),
    RuleCorrection(
        id="buffer-stays-in-its-region",
        title="A buffer stays in the region where the company is held",
        sentence=(
            "In a composite, or an index that selects by region, a company is a current constituent only where one of "
            "its lines is held. A line held in one region used to give its lines in the others the buffer too."
        ),
        source=f"{_ESG}, Index Universe and Constituent Selection",
        touches=(Touches.RESULTS,),
        steps=("group_coverage",),
        in_backtests=occasions.selects_by_region,
    ),
    RuleCorrection(
        id="caps-on-effective-shares",
        title="Caps hold on the shares of the effective date",
        sentence=(
            "A capped ESG index is weighted on the effective date's shares and IWF, with closes adjusted for the "
            "actions up to that day. It used to take the price date's, so a change in between could break a cap."
        ),
        source=f"{_ESG}, Constituent Weightings",
        touches=(Touches.RESULTS,),
        indices=("sp500-growth-esg", "sp500-value-esg", "south-africa-capped-esg"),
    ),
    RuleCorrection(
        id="regional-currencies",
        title="A regional index is also calculated in its region's currency",
        sentence="A back-test has those levels where there are rates. A live index keeps the currencies that it has.",
        source=f"{_ESG}, Currency of Calculation and Additional Index Return Series",
        touches=(Touches.RESULTS,),
        indices=("canada-esg", "europe-developed-esg", "europe350-esg", "japan500-esg"),
        in_backtests=occasions.has_optional_rates,
    ),
)

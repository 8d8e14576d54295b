"""Corrections of events that meet between a reference date and an effective date."""

from methodologies.corrections import occasions
from methodologies.corrections.entry import HOLDINGS, INDEX_SHARES, RuleCorrection, Touches
from methodologies.schedule.events import EventKind

_ESG = "S&P ESG Index Series Methodology"
_ADDING_NOBODY = (EventKind.REWEIGHTING, EventKind.REVIEW, EventKind.REMOVAL)

CORRECTIONS = (
    RuleCorrection(
        id="new-listing-survives-a-removal",
        title="Another company's removal does not cost a new listing its place",
        sentence="A company that changes its listing after the reference date of a review or reweighting stays. "
        "Before, it was deleted if any removal took effect between that change and the event.",
        source=f"{_ESG}, Additions and Deletions",
        touches=(Touches.RESULTS,),
        steps=(HOLDINGS,),
        events=_ADDING_NOBODY,
        only_if=occasions.changed_listing,
    ),
    RuleCorrection(
        id="deleted-stock-waits-for-reconstitution",
        title="A reweighting does not bring back a deleted stock",
        sentence="A stock that the parent drops and lists again after a reference date stays out until the next "
        "reconstitution. Before, that event weighted it again.",
        source=f"{_ESG}, Additions and Deletions",
        touches=(Touches.RESULTS,),
        steps=("parent_universe", "component_universe", "held_universe"),
        indices=("esg", "ipsa", "b3-smallcap-select"),
        events=_ADDING_NOBODY,
        only_if=occasions.left_the_parent,
    ),
    RuleCorrection(
        id="caps-on-the-new-listing",
        title="Caps hold on a company's new listing",
        sentence="A capped ESG index weights a constituent that changes its listing on the new line's FMC. Before, it "
        "took the old line's last close, shares and IWF, so the new line could start above its cap.",
        source=f"{_ESG}, Constituent Weightings",
        touches=(Touches.RESULTS,),
        steps=("float_market_cap", INDEX_SHARES),
        indices=("sp500-growth-esg", "sp500-value-esg", "south-africa-capped-esg"),
        only_if=occasions.changed_listing,
    ),
    RuleCorrection(
        id="timber-joiner-beside-a-new-listing",
        title="A company that moves in is weighted against every constituent",
        sentence="In the regional Timber index, a joiner's FMC is also set against those of constituents that have "
        "changed their listing since the last rebalance. Before, they were left out of the comparison.",
        source="S&P Thematic Indices Methodology, Corporate Actions",
        touches=(Touches.RESULTS, Touches.LEVELS),
        indices=("us-canada-mexico-timber",),
        only_if=occasions.changed_domicile,
    ),
)

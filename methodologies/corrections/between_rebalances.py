"""Corrections of what happens to an index between its rebalances."""

from datetime import date

from methodologies.corrections import occasions
from methodologies.corrections.entry import HOLDINGS, RuleCorrection, Touches
from methodologies.schedule.events import EventKind

_THEMATIC = "S&P Thematic Indices Methodology, Corporate Actions"
_BOTH = (Touches.RESULTS, Touches.LEVELS)
_UNIVERSES = ("parent_universe", "listing_universe", "component_universe", "held_universe")

CORRECTIONS = (
    RuleCorrection(
        id="parent-deletions-wait",
        title="A stock that leaves the parent stays until the next rebalance",
        sentence="The thematic and S&P/B3 indices, except SmallCap Select, keep a constituent that their parent drops, "
        "in a pending pro-forma too. Before, they deleted it at once.",
        source=f"{_THEMATIC}; S&P/B3 Indices Methodology, Corporate Actions",
        touches=_BOTH,
        indices=("thematic", "b3"),
        only_if=occasions.left_the_parent,
    ),
    RuleCorrection(
        id="change-of-listing",
        title="An index follows a change of listing",
        sentence="Where the parent swaps one line of a company for another, an index that held the old line holds the "
        "new one. Before, the company left.",
        source="S&P ESG Index Series Methodology, Additions and Deletions",
        touches=_BOTH,
        steps=(HOLDINGS, *_UNIVERSES),
        several_lines=True,
        only_if=occasions.changed_listing,
    ),
    RuleCorrection(
        id="timber-follows-domicile",
        title="The regional Timber index follows a change of domicile",
        sentence="A constituent that moves out of the three countries leaves at the open of that day, and one of the "
        "global index that moves into them joins. Before, both waited for the next rebalance.",
        source=_THEMATIC,
        touches=_BOTH,
        indices=("us-canada-mexico-timber",),
        only_if=occasions.changed_domicile,
    ),
    RuleCorrection(
        id="reweighting-drops-spin-offs",
        title="A reweighting does not make a spin-off a member",
        sentence="A spun-off company leaves at a thematic index's next reweighting. Before, one that the parent listed "
        "was weighted as a member.",
        source=_THEMATIC,
        touches=(Touches.RESULTS,),
        steps=_UNIVERSES,
        events=(EventKind.REWEIGHTING,),
        only_if=occasions.spun_off,
    ),
    RuleCorrection(
        id="b3-spin-offs-before-october-2015",
        title="Early spin-offs leave the parent's weight as it is",
        sentence="Up to 30 September 2015 a spun-off company does not join five S&P/B3 indices, and its parent keeps "
        "its weight. Before, it joined for a day, as it does since.",
        source="S&P/B3 Indices Methodology, Appendix E",
        touches=(Touches.LEVELS,),
        indices=("b3-enhanced-value", "b3-inverse-risk", "b3-low-volatility", "b3-momentum", "b3-quality"),
        only_if=occasions.spin_off_until(date(2015, 9, 30)),
    ),
    RuleCorrection(
        id="second-removal-of-a-day",
        title="A second removal of one day starts from the first",
        sentence="A removal deletes only its own company. Before, it counted that of an earlier removal of the same "
        "day among its deletions.",
        source="Each methodology, Index Maintenance",
        touches=(Touches.RESULTS,),
        steps=(HOLDINGS,),
        events=(EventKind.REMOVAL,),
    ),
    RuleCorrection(
        id="only-composites-share-removals",
        title="A back-test takes over removals only from an index's components",
        sentence="Eco and the regional Timber index keep a company that their parent indices remove until their next "
        "rebalance, as they do live. Before, a back-test removed it at once.",
        source=_THEMATIC,
        touches=(Touches.RESULTS,),
        indices=("global-eco", "us-canada-mexico-timber"),
    ),
    RuleCorrection(
        id="timber-joiners-follow-the-global-index",
        title="The regional Timber index follows the global index's removals and new listings",
        sentence="A company that the committee has removed from the global index does not join when it moves, and a "
        "move that comes with a new listing counts. Before, the first joined and the second waited for a rebalance.",
        source=_THEMATIC,
        touches=_BOTH,
        indices=("us-canada-mexico-timber",),
        only_if=occasions.company_moved,
    ),
)

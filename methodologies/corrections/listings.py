"""Corrections of which line stands for a company at a rebalance."""

from methodologies.corrections import occasions
from methodologies.corrections.entry import RuleCorrection, Touches

_LINES = "S&P Thematic Indices Methodology, Multiple Share Classes and Dual Listed Companies"

CORRECTIONS = (
    RuleCorrection(
        id="uncounted-receipt-gives-way",
        title="A receipt with no share count does not put its company out",
        sentence="Where no listing is marked as designated, such a receipt gives way to the company's other lines. "
        "Before, it was chosen if it was the most liquid, and could not be held.",
        source=_LINES,
        touches=(Touches.RESULTS,),
        steps=("designated_listing",),
        several_lines=True,
    ),
    RuleCorrection(
        id="old-listing-stands-until-the-new-trades",
        title="A company stays through a change of listing just before a reconstitution",
        sentence="Eco and Latin America Infrastructure judge the old line if the new one has no close by the reference "
        "date. Before, the company left.",
        source=_LINES,
        touches=(Touches.RESULTS,),
        steps=("domicile_universe", "listing_universe"),
        several_lines=True,
        only_if=occasions.changed_listing,
    ),
)

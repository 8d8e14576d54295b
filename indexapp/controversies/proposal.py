"""A ruling as its approvers are shown it."""

from indexapp.controversies.impact import impacts
from indexapp.controversies.models import Ruling
from indexapp.controversies.obstacles import standing_removals, why_it_would_join
from indexapp.rebalances.bars import why_overtaken
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.removal_terms import bar_terms
from indexapp.signing.proposal import Proposal, Term, digest_of
from methodologies.host import percent


def proposal_of(ruling: Ruling) -> Proposal:
    """A removal that has a rebalance is signed as that rebalance, on either page."""
    return RebalanceProposal(ruling.rebalance) if ruling.rebalance else RulingProposal(ruling)


class RulingProposal(Proposal):
    """To keep a company, or to remove one that only a pro-forma holds."""

    noun = "decision"

    def __init__(self, ruling: Ruling) -> None:
        super().__init__(ruling)
        self.ruling = ruling

    @property
    def digest(self) -> str:
        ruling = self.ruling
        return digest_of(ruling.case.company_id, ruling.index_id, ruling.outcome, ruling.date)

    def makers(self) -> dict[int, str]:
        return {self.ruling.proposed_by_id: "You proposed this decision"}

    def why_closed(self) -> str:
        state = self.ruling.state
        return (
            ""
            if state == Ruling.State.PROPOSED
            else f"The decision for the {self.ruling.index_name} is {state} already."
        )

    def why_stale(self) -> str:
        ruling, case = self.ruling, self.ruling.case
        if not ruling.removes:
            return ""
        places = [place for place in impacts(case.company_id) if place.index_id == ruling.index_id]
        days = [place.pending_on for place in places if place.pending_on]
        if len(days) < len(places):
            return (
                f"{case.company_name} has joined the {ruling.index_name} since this was proposed, so it has to be "
                "deleted. Withdraw or reject this decision, and propose the removal again for a day after it joined."
            )
        return (
            standing_removals(case, places).get(ruling.index_id, "")
            or why_overtaken(ruling.index_id, case.company_id, ruling.date, case.company_name)
            or (why_it_would_join(ruling, min(days)) if days else "")
        )

    def describe(self) -> list[Term]:
        ruling, name = self.ruling, self.ruling.case.company_name
        terms = [Term("Index", ruling.index_name)]
        if not ruling.removes:
            terms.append(
                Term("Decision", f"Keep {name}, as of {ruling.date}. Nothing changes, and clients are not told.")
            )
            return [*terms, Term("Reason", ruling.reason)]
        terms.append(
            Term("Decision", f"Keep {name} from joining, from {ruling.date}. It is not held, so nothing is deleted.")
        )
        terms += [
            Term("Would have held", f"{percent(place.weight, 2)} of the pro-forma for {place.pending_on}")
            for place in impacts(ruling.case.company_id)
            if place.index_id == ruling.index_id and place.pending_on
        ]
        if ruling.price is not None:
            terms.append(Term("Price", f"{ruling.price_text} is not used, as there is nothing to sell"))
        return [*terms, *bar_terms(ruling.removal), Term("Reason", ruling.reason)]

"""A rebalance as its approvers are shown it."""

from collections.abc import Iterator

import pandas as pd

from indexapp.rebalances import removal_terms
from indexapp.rebalances.models import STANDING, Rebalance, Run, Status
from indexapp.signing.proposal import Proposal, Term
from methodologies.host import listing, percent

_MOST_NAMED = 12


class RebalanceProposal(Proposal):
    """New data does not make it stale: an approver may confirm that the result stands, as `freshness` describes."""

    noun = "rebalance"

    def __init__(self, rebalance: Rebalance) -> None:
        super().__init__(rebalance)
        self.rebalance = rebalance

    @property
    def digest(self) -> str:
        return self.rebalance.run.result_hash if self.rebalance.run else ""

    @property
    def round(self) -> int:
        return self.rebalance.round

    def makers(self) -> dict[int, str]:
        part = "You helped to prepare this rebalance, or brought data that changed its result"
        return dict.fromkeys(self.rebalance.preparers.values_list("pk", flat=True), part)

    def why_closed(self) -> str:
        status = self.rebalance.status
        if status == Status.SUBMITTED:
            return ""
        return f"A rebalance can be approved only while its status is submitted; this one is {status}."

    def why_stale(self) -> str:
        return removal_terms.why_impossible(self.rebalance)

    def describe(self) -> list[Term]:
        rebalance, run, event = self.rebalance, self.rebalance.run, self.rebalance.event_name
        terms = [
            Term("Index", rebalance.index_name),
            Term("Event", f"{event[:1].upper()}{event[1:]} after the close of {rebalance.effective_date}"),
        ]
        if run is None:
            return terms
        terms += _changes(rebalance, run)
        terms += [
            Term("Exception", f"{each['wording']} By {each['by']}: {each['reason']}", warning=True)
            for each in run.summary["exceptions"]
        ]
        if rebalance.is_removal:
            terms += removal_terms.consequences(rebalance)
        elif rebalance.rivals().filter(status__in=STANDING).exists():
            terms.append(Term("Replaces", "The pro-forma that clients already have for this date", warning=True))
        if rebalance.reason and rebalance.reason != rebalance.client_notice:
            terms.append(Term("Reason", rebalance.reason))
        if rebalance.client_notice:
            terms.append(Term("Notice to clients", rebalance.client_notice))
        return [*terms, Term("Result", run.result_hash)]


def _changes(rebalance: Rebalance, run: Run) -> Iterator[Term]:
    summary = run.summary
    before = summary["constituents"] - summary["additions"] + summary["deletions"]
    if rebalance.corrects and rebalance.corrects.run:
        before = rebalance.corrects.run.summary["constituents"]
    yield Term("Constituents", f"{summary['constituents']:,}", f"{before:,}" if before else "the index holds nothing")
    if rebalance.is_removal:
        yield from removal_terms.deletions(rebalance)
    else:
        lines = run.line_table()
        for label, change, weight in (("Added", "addition", "weight"), ("Deleted", "deletion", "current_weight")):
            yield Term(label, _named(lines[lines["change"] == change], weight))
    if summary["turnover"] is not None:
        yield Term("One-way turnover", percent(summary["turnover"]))


def _named(lines: pd.DataFrame, weight: str) -> str:
    """The largest first."""
    ranked = lines.sort_values(weight, ascending=False)
    names = (f"{name} ({percent(size)})" for name, size in zip(ranked["name"], ranked[weight], strict=True))
    return listing(names, most=_MOST_NAMED) or "None"

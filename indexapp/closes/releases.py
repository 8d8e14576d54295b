"""A held day as its approvers are shown it."""

from functools import cached_property

from indexapp.closes.gate import Report
from indexapp.closes.models import Hold
from indexapp.core.tables import cells
from indexapp.marketdata.changes import changes_between
from indexapp.marketdata.snapshots import current_imports
from indexapp.signing.proposal import Proposal, Term
from methodologies.host import listing


def overtaken(import_ids: list[int], current: list[int]) -> str:
    """Why what the close found on those imports cannot be signed yet; empty if they are still the current ones."""
    if import_ids == current:
        return ""
    changes = " ".join(str(change) for change in changes_between(import_ids, current)[-3:])
    return f"The data has changed since this was found. {changes} The close is looking at it again; reload in a moment."


class ReleaseProposal(Proposal):
    noun = "release"

    def __init__(self, hold: Hold, current: list[int] | None = None) -> None:
        """A page with many holds passes the `current` imports, to read them once."""
        super().__init__(hold)
        self.hold, self._current = hold, current

    @cached_property
    def report(self) -> Report:
        return Report.recorded(self.hold.report)

    @property
    def digest(self) -> str:
        return self.hold.digest

    def describe(self) -> list[Term]:
        report = self.report
        failed = [
            Term(each.check.label, f"{each.text} {each.remark}".strip(), warning=True) for each in report.failures
        ]
        if report.level is None:
            return [Term("Publishes", f"The constituents at the open of {report.day}", "They wait"), *failed]
        move = "" if report.move is None else f" ({cells.signed_percent(report.move)})"
        stays = (
            "Nothing is published"
            if report.previous is None
            else f"The level stays at {cells.decimal(report.previous)}"
        )
        terms = [Term("Publishes", f"A level of {cells.decimal(report.level)}{move} for {report.day}", stays), *failed]
        if report.contributors:
            parts = (
                f"{each['name']} ({cells.signed(each['contribution'] * 1e4, 1)} bp)" for each in report.contributors
            )
            terms.append(Term("Largest contributors", listing(parts)))
        return terms

    def makers(self) -> dict[int, str]:
        return {int(person): part for person, part in self.hold.makers.items()}

    def why_closed(self) -> str:
        if self.hold.status == Hold.Status.OPEN:
            return ""
        if self.hold.status == Hold.Status.RELEASED:
            return f"{self.hold} is released already."
        return f"{self.hold} is not held back for that reason any more. Look at it again."

    def why_stale(self) -> str:
        return overtaken(self.hold.import_ids, current_imports() if self._current is None else self._current)

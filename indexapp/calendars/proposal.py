"""A change of closures as its approvers are shown it."""

from indexapp.calendars.impact import Impact
from indexapp.calendars.models import ClosureChange
from indexapp.core.names import exchange_name
from indexapp.indices.shelf import shelf
from indexapp.signing.proposal import Proposal, Term, digest_of
from methodologies import Closure, business_days


def impact_of(change: ClosureChange) -> Impact:
    days = [Closure(change.exchange, day, change.is_closed, change.complete_until) for day in change.days]
    return Impact(shelf().closures, days)


class ClosureProposal(Proposal):
    """An exchange has one at a time, so the calendar that it changes cannot change under it."""

    noun = "change of calendar"

    def __init__(self, change: ClosureChange) -> None:
        super().__init__(change)
        self.change = change

    @property
    def digest(self) -> str:
        change = self.change
        return digest_of(change.exchange, change.days, change.is_closed, change.complete_until)

    @property
    def round(self) -> int:
        return self.change.round

    def describe(self) -> list[Term]:
        change = self.change
        days = "\n".join(f"{day}, a {day:%A}" for day in change.days)
        terms = [
            Term("Exchange", exchange_name(change.exchange)),
            Term("Shut on" if change.is_closed else "Open on", days, "The calendar stays as it is"),
        ]
        if change.complete_until:
            known = business_days(change.exchange, shelf().closures).last
            text = f"It has no other holiday up to {change.complete_until}."
            terms.append(Term("Calendar", text, f"Its holidays are known to {known}"))
        return [*terms, Term("Reason", f"By {change.by}: {change.reason}"), *impact_of(change).terms()]

    def makers(self) -> dict[int, str]:
        return {self.change.by_id: "You proposed this change of calendar"}

    def why_closed(self) -> str:
        status = self.change.status
        return "" if status == ClosureChange.Status.WAITING else f"This change of calendar is {status} already."

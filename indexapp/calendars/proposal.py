"""A change of closures as its approvers are shown it, and what their signatures start."""

import pandas as pd

from indexapp.calendars.impact import Impact
from indexapp.calendars.models import ClosureChange
from indexapp.core.frames import pack
from indexapp.core.jobs import enqueue
from indexapp.core.names import exchange_name
from indexapp.indices.installation import installation
from indexapp.marketdata import uploads
from indexapp.marketdata.models import CLOSURES
from indexapp.signing.changes import ChangeProposal, Status
from indexapp.signing.proposal import Term, digest_of
from methodologies import Closure, business_days

ADOPT_JOB = "calendars.adopt"


def impact_of(change: ClosureChange) -> Impact:
    days = [Closure(change.exchange, day, change.is_closed, change.complete_until) for day in change.days]
    return Impact(installation().closures, days)


class ClosureProposal(ChangeProposal[ClosureChange]):
    """An exchange has one at a time, so the calendar that it changes cannot change under it."""

    noun = "change of calendar"
    topic = "closure"
    if_signed = "Schedules, open rebalances and new levels follow at once."
    if_not_signed = "The calendar stays as it is."

    @property
    def lock_name(self) -> str:
        return f"closures of {self.change.exchange}"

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
            known = business_days(change.exchange, installation().closures).last
            text = f"It has no other holiday up to {change.complete_until}."
            terms.append(Term("Calendar", text, f"Its holidays are known to {known}"))
        return [*terms, Term("Reason", f"By {change.by}: {change.reason}"), *impact_of(change).terms()]

    def carry_out(self) -> Status:
        change = self.change
        kept = [upload.pk for upload in uploads.keep([(f"{CLOSURES}.parquet", pack(_rows(change)))])]
        # The import is the proposer's, so that they cannot decide on a correction that it causes.
        title = f"Change the calendar: {change}"
        change.job = enqueue(ADOPT_JOB, title, user=change.by, source=str(change), uploads=kept, warnings=[])
        return Status.APPROVED


def _rows(change: ClosureChange) -> pd.DataFrame:
    """Each says how far the holidays are complete, because it may replace the row that said so."""
    earlier = (each.complete_until for each in installation().closures.of([change.exchange]).days)
    until = max(filter(None, [change.complete_until, *earlier]), default="")
    status = "closed" if change.is_closed else "open"
    terms = {"exchange": change.exchange, "status": status, "reason": change.reason, "complete_until": str(until)}
    return pd.DataFrame({"date": list(map(str, change.days)), **terms})

"""Finding an index's holdings on a day."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
from django.http import Http404

from indexapp.core.frames import unpack
from indexapp.core.jobs import Job
from indexapp.indices.backtest_holdings import holdings_job
from indexapp.indices.extracts import At
from indexapp.indices.models import BacktestHoldings, Holdings
from indexapp.indices.schedule import business_days
from indexapp.indices.track import LIVE, Track


class NoHoldings(Http404):
    """The message says why, and is fit to show."""


@dataclass(frozen=True)
class Held:
    """`date` is a close; at `open`, the lines are those of the next business day's open.

    A back-test's holdings may not be there yet: then `job` is calculating them, and `content` is empty.
    """

    date: date
    at: At
    basis: str
    revision: int = 1
    content: bytes = b""
    job: Job | None = None

    def lines(self) -> pd.DataFrame:
        return unpack(self.content).sort_values(["weight", "security_id"], ascending=[False, True], ignore_index=True)


def held_on(track: Track, day: date | None, at: At) -> Held:
    """The latest by default. A day that is no business day has the holdings of the one before."""
    index_id, name, first, last = track.definition.id, track.definition.name, track.first_day, track.last_day
    if first is None or last is None:
        if track.changes:
            raise NoHoldings(f"The {name} is not live, and its back-test rests on withdrawn data.")
        raise NoHoldings(f"The {name} has no holdings yet. They start when its first published rebalance takes effect.")
    calendar = business_days(track.definition.calendar) if day and day != last else None
    if day and calendar and not first <= day < calendar.after(last):
        raise NoHoldings(f"The {name} has holdings from {first} to {last}, and none for {day}.")
    day = calendar.on_or_before(day) if day and calendar else last
    if track.live_from and day >= track.live_from:
        revisions = Holdings.objects.filter(index_id=index_id, date=day, at=at)
        found = revisions.order_by("revision" if track.first_revision else "-revision").first()
        if found is None:
            raise NoHoldings(f"The holdings of the {name} at the {at} after {day} are held back.")
        return Held(day, at, LIVE, found.revision, bytes(found.content))
    assert track.backtest is not None
    backtest = track.backtest.backtest
    if kept := BacktestHoldings.objects.filter(backtest=backtest, date=day, at=at).first():
        return Held(day, at, track.backtest_basis, content=bytes(kept.content))
    job = holdings_job(backtest, day, at)
    if job.status == Job.Status.FAILED:
        raise NoHoldings(job.error)
    return Held(day, at, track.backtest_basis, job=job)

"""How a file that clients have would change if it were written now: the last evening's outlook, or a pro-forma."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from indexapp.closes import reissues
from indexapp.closes.calculation import Live
from indexapp.closes.differences import same
from indexapp.closes.publisher import EVENT_DAYS_AHEAD, Publisher
from indexapp.core.frames import unpack
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.indices.models import Holdings
from indexapp.rebalances.differences import worded_changes
from methodologies import LevelError
from methodologies.host import counted, listing

_FIGURES = ["close", "index_shares", "weight"]
_LEAST_MOVE = 1e-10
_ROWS_TOLD = 10


@dataclass(frozen=True)
class Revision:
    day: date
    """The date of the file."""
    rebalance_id: int | None
    title: str
    changes: list[str]
    """In sentences."""
    figures: list[str]
    """What it would hold, so that a signature is for exactly that."""
    securities: set[str]
    """Those that can be behind it."""
    span: tuple[date, date]
    """The days on which its cause can lie."""
    holds_from: date | None
    """The first day whose holdings it tells clients of."""
    issue: Callable[[str], object]
    """Writes it, with that reason."""


def revisions(live: Live, last: date | None, priced_until: date, today: date) -> dict[int | None, Revision]:
    """By rebalance, and the outlook of the `last` published day under None."""
    found = [*(_of_outlook(live, last) if last else ()), *_of_proformas(live, last, priced_until, today)]
    return {each.rebalance_id: each for each in found}


def _of_outlook(live: Live, day: date) -> Iterator[Revision]:
    own = {"index_id": live.definition.id, "date": day}
    held = Holdings.objects.filter(**own, at="open").order_by("revision").last()
    if held is None or live.history is None or day not in live.history.days:
        return
    publisher, following = Publisher(live), live.calendar.after(day)
    try:
        after = publisher.lines(day, "open")
    except LevelError:
        return
    before = unpack(held.content).set_index("security_id")
    at_open = [f"The next open would be that of {following}."] if publisher.names_another_open(day) else []
    differing = _differing(before, after)
    if differing:
        worded = worded_changes(before, after, _LEAST_MOVE) or "prices or index shares would differ"
        at_open.append(f"At the open of {following}, {worded}.")
    file = PublishedFile.objects.filter(**own, kind=FileKind.EVENTS).order_by("revision").last()
    told, due = _events(bytes(file.content)) if file else {}, _events(publisher.events_file(day, after))
    gone, new = sorted(told.keys() - due.keys()), sorted(due.keys() - told.keys())
    events = [
        f"The events file would {verb} {listing((rows[key][1] for key in keys), most=_ROWS_TOLD)}."
        for verb, rows, keys in (("no longer list", told, gone), ("also list", due, new))
        if keys
    ]
    if at_open or events:
        shares = [f"{name} {close:.9g} {count:.9g}" for name, close, count in after[_FIGURES[:2]].itertuples()]
        yield Revision(
            day,
            None,
            f"The next-open and events files of {day}",
            [*at_open, *events],
            [str(following), *shares, *sorted(due)],
            differing | {told[key][0] for key in gone} | {due[key][0] for key in new},
            (day, day + timedelta(EVENT_DAYS_AHEAD)),
            following if at_open else None,
            lambda why: publisher.publish_outlook(day, why),
        )


def _differing(before: pd.DataFrame, after: pd.DataFrame) -> set[str]:
    ids = before.index.union(after.index)
    old, new = (each[_FIGURES].reindex(ids).astype(float) for each in (before, after))
    return set(ids[~same(old, new)])


def _events(content: bytes) -> dict[str, tuple[str, str]]:
    """The security and the words of each row of an events file, by its terms."""
    header, *lines = (line.split("\t") for line in content.decode().split("\n")[:-2])
    found = {}
    for row in (dict(zip(header, line, strict=True)) for line in lines):
        kind, day = row["EVENT"].lower().replace("_", " "), date.fromisoformat(row["EFFECTIVE DATE"])
        terms = (text for name, text in row.items() if name not in ("INDEX NAME", "COMPANY", "TICKER", "ISIN"))
        found["\t".join(terms)] = (row["STOCK KEY"], f"{row['COMPANY']}'s {kind} on {day}")
    return found


def _of_proformas(live: Live, last: date | None, priced_until: date, today: date) -> Iterator[Revision]:
    for each in reissues.outdated(live, last or date.min, priced_until, today):
        event = each.basket.event
        changes = [
            *(f"Now applies: {text}" for text in each.new),
            *(f"No longer applies: {text}" for text in each.gone),
        ]
        more = [f"And {counted(len(changes) - _ROWS_TOLD, 'more event')}."] * (len(changes) > _ROWS_TOLD)
        yield Revision(
            event.effective_date,
            each.rebalance.pk,
            f"The pro-forma of the {each.rebalance.get_kind_display()} of {event.effective_date}",
            [*changes[:_ROWS_TOLD], *more],
            sorted(each.events),
            set(each.basket.ids),
            (event.price_date, event.effective_date),
            event.effective_date,
            each.issue,
        )

"""The checks of closes and corporate actions that need the rest of the delivery and what is stored."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import pandas as pd

from methodologies.data.cells import distinct
from methodologies.data.currency_units import states_minor_units
from methodologies.data.delivery.known_splits import restate_closes, restate_dividends, restate_for_later_splits
from methodologies.data.delivery.master import Master
from methodologies.data.delivery.minor_units import restate_minor_units
from methodologies.data.delivery.outcome import FileOutcome, Known
from methodologies.data.delivery.places import place_in
from methodologies.data.delivery.quoted import Others, Quoted
from methodologies.data.doubtful_actions import warn_of_doubts
from methodologies.data.identifiers.tickers import listing_of
from methodologies.data.layouts.part import Part
from methodologies.data.reading.state import Problem, Reading
from methodologies.data.schemas import CLOSES
from methodologies.data.validation import Table


class Figures:
    """Gathers each file's tables as they are read, and then gives the checks to run on them."""

    def __init__(self, known: Known) -> None:
        self._others, self._files = Others(known), dict[str, Quoted]()

    def add(self, outcome: FileOutcome, part: Part, table: Table) -> None:
        name = table.dataset.name
        if name == "securities" and "quoted_price" in part.raw and part.day:
            ids = part.raw.index.map(outcome.placed.get)
            held = pd.DataFrame({"date": pd.Timestamp(part.day), "security_id": ids, "close": part.raw["quoted_price"]})
            self._others.held.append(held[held["close"] > 0])
        if name not in (*CLOSES, "corporate_actions") or table.rows.empty:
            return
        by_id = part.role == "follows" or "security_id" in part.raw
        file = Quoted(
            outcome, part.vendor or _vendor(part), part.as_traded, by_id, follows_download=part.follows_download
        )
        file = self._files.setdefault(outcome.reading.name, file)
        file.states_units |= states_minor_units(part.raw)
        if name in CLOSES:
            file.closes = table.rows
        else:
            file.actions = table.rows
            self._others.delivered_actions.append(table.rows)

    def checks(self, currencies: Callable[[], Mapping[str, str]]) -> Iterator[tuple[FileOutcome, Callable[[], None]]]:
        """Files that were made for us come first, so that a vendor's can be checked against them."""
        files = sorted(self._files.values(), key=lambda each: (each.closes is None, bool(each.vendor), not each.by_id))
        for file in files:
            if not file.outcome.error:
                yield file.outcome, partial(self._check, file, currencies())

    def _check(self, file: Quoted, currencies: Mapping[str, str]) -> None:
        others = self._others
        restate_minor_units(file, currencies, others)
        restate_closes(file, others)
        restate_for_later_splits(file, others)
        restate_dividends(file, others)
        if file.closes is not None:
            others.settled.append(file.closes)
        if file.actions is not None:
            warn_of_doubts(file.actions, file.outcome.reading, others.actions(file.actions["security_id"].unique()))


def _vendor(part: Part) -> str:
    """Tickers with the mark of a market come from a vendor, whatever the layout."""
    tickers = (cell for name in ("ticker", "identifier") if name in part.raw for cell in distinct(part.raw[name])[1])
    return "A vendor" if any(listing_of(each).country for each in tickers) else ""


def require_own_currency(raw: pd.DataFrame, master: Master, reading: Reading) -> None:
    """For rows that come under our ids. Where a ticker finds the security, the currency is part of the search."""
    pairs = raw[["security_id", "currency"]].astype("str").fillna("").drop_duplicates()
    for row, (security, written) in zip(pairs.index, pairs.to_numpy(), strict=True):
        place, lines = place_in({"currency": written.strip()}), master.lines.get(security, [])
        if lines and not any(map(place.holds, lines)):
            other = reading.currency_remark or "If the column of currencies is about something else, ignore it."
            own = lines[-1]["currency"]
            cause = f"the currency is {written}, but {security} is quoted in {own}. Convert the figure. {other[:-1]}"
            reading.add_problems(1, [Problem(int(row), "currency", written, own, cause)])

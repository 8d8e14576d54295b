"""The holidays and closures that are data, and so differ from the installed calendars."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, Self

import pandas as pd

from methodologies.data.citations import cite_row
from methodologies.errors import DataError

# Exchanges and segments that `exchange_calendars` lacks, under the exchange whose holidays they keep.
_KEPT_BY = {
    "XBOM": "XNSE", "XSHG": "XSHE BJSE", "XKRX": "XKOS XKON", "XTAI": "ROCO", "XTKS": "XJPX XJAS XNGO XFKA XSAP",
    "XNYS": "XNGS XNMS XNCM XCBO IEXG OTCM", "XTSE": "NEOE XCNQ", "XMEX": "BIVA", "XLON": "AIMX", "XDUB": "XMSM XESM",
    "XMIL": "MTAA", "XMAD": "BMEX XMCE", "XSWX": "XVTX", "XFRA": "XMUN XBER XHAN", "XSTO": "FNSE XNGM XSAT",
    "XOSL": "MERK XOAS", "XPAR": "ALXP", "XWBO": "WBAH", "ASEX": "XATH", "XMOS": "MISX", "XDFM": "XADS DIFX",
}  # fmt: skip
SAME_HOLIDAYS = {each: kept for kept, others in _KEPT_BY.items() for each in others.split()}


class Closure(NamedTuple):
    """One day of one exchange. `complete_until` says that its holidays are all known up to that day."""

    exchange: str
    day: date
    is_closed: bool = True
    complete_until: date | None = None


@dataclass(frozen=True)
class Closures:
    """At most one for each exchange and day. Equal ones share their calendars."""

    days: frozenset[Closure] = frozenset()

    @classmethod
    def of_rows(cls, rows: pd.DataFrame) -> Self:
        """From the dataset `closures`. Exchanges that keep one calendar, as XNAS and XNYS do, share their closures."""
        found: dict[tuple[str, date], Closure] = {}
        row: Any
        for row in rows.itertuples():
            exchange, until = calendar_kept_by(str(row.exchange)), row.complete_until
            if exchange is None:
                raise DataError(f"{cite_row(row)}: there is no calendar of {row.exchange} to add a closure to.")
            day = row.date.date()
            closure = Closure(exchange, day, row.status == "closed", None if pd.isna(until) else until.date())
            if found.setdefault((exchange, day), closure) != closure:
                raise DataError(f"{cite_row(row)}: another row says otherwise of {day} on the calendar of {exchange}.")
        return cls(frozenset(found.values()))

    def of(self, exchanges: Iterable[str]) -> Self:
        wanted = set(exchanges)
        return type(self)(frozenset(each for each in self.days if each.exchange in wanted))

    def with_changes(self, changes: Iterable[Closure]) -> Self:
        latest = {(each.exchange, each.day): each for each in (*self.days, *changes)}
        return type(self)(frozenset(latest.values()))


NO_CLOSURES = Closures()


def calendar_kept_by(exchange: str) -> str | None:
    """The name of the installed calendar for a MIC, which may be another exchange's."""
    # Imported here because it is slow to load and listing the catalogue does not need it.
    import exchange_calendars

    exchange = SAME_HOLIDAYS.get(exchange, exchange)
    is_known = exchange in exchange_calendars.get_calendar_names()
    return str(exchange_calendars.resolve_alias(exchange)) if is_known else None

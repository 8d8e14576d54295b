"""A day's levels (SDL) and coming corporate events (SDE). docs/clients.md describes the columns."""

from datetime import date

import pandas as pd

from indexapp.distribution.layouts.tabbed import tabbed
from methodologies import Definition

SDL_COLUMNS = (
    *("INDEX NAME", "INDEX CODE", "EFFECTIVE DATE", "CURRENCY CODE", "RETURN TYPE", "TICKER", "INDEX VALUE"),
    *("DAILY RETURN", "DIVISOR", "INDEX MARKET CAP", "COUNT", "BASIS"),
)
_SDE_SOURCES = {
    "EFFECTIVE DATE": "date",
    "ANNOUNCEMENT DATE": "announced",
    "EVENT": "type",
    "COMPANY": "name",
    "STOCK KEY": "security_id",
    "TICKER": "ticker",
    "ISIN": "isin",
    "CURRENCY CODE": "currency",
    "AMOUNT": "amount",
    "RATIO": "ratio",
    "PRICE": "price",
    "NEW STOCK KEY": "new_security_id",
    "SHARES OUTSTANDING": "shares",
    "IWF": "iwf",
    "FACTOR": "factor",
}
SDE_COLUMNS = ("INDEX NAME", "INDEX CODE", "FILE DATE", *_SDE_SOURCES)


def as_sdl(definition: Definition, day: date, levels: pd.DataFrame, previous: pd.DataFrame | None, count: int) -> bytes:
    """A row for each currency and return type. `levels` and the `previous` day's are indexed by currency."""
    rows = pd.DataFrame(
        [
            {
                "CURRENCY CODE": currency,
                "RETURN TYPE": kind.upper(),
                "TICKER": definition.tickers.get(currency, {}).get(kind, ""),
                "INDEX VALUE": figures[kind],
                "DAILY RETURN": figures[kind] / previous[kind][currency] - 1 if previous is not None else None,
                "DIVISOR": figures["divisor"],
                "INDEX MARKET CAP": figures["pr"] * figures["divisor"],
            }
            for currency, figures in zip(levels.index, levels.to_dict("records"), strict=True)
            for kind in ("pr", "tr", "ntr")
        ]
    )
    described = {"INDEX NAME": definition.name, "INDEX CODE": definition.id, "EFFECTIVE DATE": day}
    return tabbed(
        SDL_COLUMNS,
        len(rows),
        {**{name: rows[name] for name in rows.columns}, **described, "COUNT": count, "BASIS": "LIVE"},
    )


def as_sde(definition: Definition, day: date, events: pd.DataFrame) -> bytes:
    """`events` has the columns of `coming_events`, and each security's attributes."""
    columns = {name: events[source] for name, source in _SDE_SOURCES.items()}
    described = {"INDEX NAME": definition.name, "INDEX CODE": definition.id, "FILE DATE": day}
    return tabbed(SDE_COLUMNS, len(events), {**columns, **described, "EVENT": events["type"].str.upper()})

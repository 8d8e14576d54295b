"""Depositary receipts: BDRs on larger US technology companies, and ADRs on some emerging-market ones."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.demo import names
from methodologies.demo.companies import Roster
from methodologies.demo.prices import quote
from methodologies.demo.streams import Flags
from methodologies.demo.themes import ThemeRoster
from methodologies.demo.timeline import NEVER, ORIGIN, trading_days

_INDUSTRIES = ("45", "5020", "25502020")
_LARGEST = 220


class _Programme(NamedTuple):
    type: str
    currency: str
    country: str
    exchange: str
    ticker_suffix: str
    per_share: int
    # Receipts are numbered this far above their underlying lines, in a part of the region's range that is free.
    number_offset: int
    share_of_volume: float


_BDR = _Programme("bdr", "BRL", "BR", "BVMF", "34", 8, 5_000, 0.002)
_ADR = _Programme("adr", "USD", "US", "XNYS", ".Y", 2, 1_000, 0.4)


def bdrs(
    roster: Roster, own: dict[str, pd.DataFrame], fx: pd.DataFrame, quarters: int, until: np.datetime64
) -> dict[str, pd.DataFrame]:
    """`own` has the US datasets, and `fx` the real's rates."""
    chosen = roster.in_industry(*_INDUSTRIES)[roster.company] & (roster.rank < _LARGEST)
    return _receipts(_BDR, roster, chosen, own, fx.assign(rate=fx["per_usd"]), quarters, until)


def adrs(
    roster: ThemeRoster, own: dict[str, pd.DataFrame], fx: pd.DataFrame, quarters: int, until: np.datetime64
) -> dict[str, pd.DataFrame]:
    """`own` has the roster's datasets, and `fx` its currency's rates."""
    return _receipts(_ADR, roster, roster.has_receipt, own, fx.assign(rate=1 / fx["per_usd"]), quarters, until)


def _receipts(
    terms: _Programme,
    roster: Roster,
    wanted: Flags,
    own: dict[str, pd.DataFrame],
    fx: pd.DataFrame,
    quarters: int,
    until: np.datetime64,
) -> dict[str, pd.DataFrame]:
    """A receipt closes at its line's last close, converted at `rate`.

    Only companies that last for ever and spin nothing off have one.
    """
    lasting = (roster.listed == ORIGIN) & (roster.delisted == NEVER) & ~np.isin(np.arange(len(roster)), roster.parent)
    if not (chosen := lasting & wanted).any():
        return {}
    numbers = dict(zip(roster.security_ids[chosen], roster.numbers[chosen] + terms.number_offset, strict=True))
    ids = {line: f"S{number}" for line, number in numbers.items()}
    london = fx[fx["fixing"] == "london"]

    def per_receipt(days: "pd.Series[pd.Timestamp] | pd.Index[pd.Timestamp]") -> np.typing.NDArray[np.float64]:
        at = np.maximum(london["date"].searchsorted(days, side="right") - 1, 0)
        return london["rate"].to_numpy(np.float64)[at] / terms.per_share

    lines, shares, actions, prices = (
        own[name][own[name]["security_id"].isin(list(ids))]
        for name in ("securities", "shares", "corporate_actions", "prices")
    )
    rate, sessions = per_receipt(actions["announced"]), trading_days(terms.exchange, quarters + 1)
    ex_dates = actions["ex_date"].to_numpy("datetime64[D]")
    # An action on a holiday of the receipt's exchange waits for the next session, with the same notice.
    delay = (sessions[sessions.searchsorted(ex_dates)] - ex_dates).astype("timedelta64[s]")
    frames = {
        "securities": lines.assign(
            name=lines["name"] + f" {terms.type.upper()}",
            ticker=lines["ticker"] + terms.ticker_suffix,
            isin=[names.isin(int(numbers[line])) for line in lines["security_id"]],
            type=terms.type,
            designated=False,
            currency=terms.currency,
            listing_country=terms.country,
            exchange=terms.exchange,
            underlying_id=lines["security_id"],
        ),
        "shares": shares.assign(shares=shares["shares"] * terms.per_share),
        "corporate_actions": actions.assign(
            ex_date=actions["ex_date"] + delay,
            announced=actions["announced"] + delay,
            amount=(actions["amount"] * rate).round(6),
            price=(actions["price"] * rate).round(4),
        ),
    }
    days = pd.DatetimeIndex(sessions[sessions <= until].astype("datetime64[ns]"))
    wide = (
        prices.astype({"security_id": "str"}).pivot(index="date", columns="security_id").reindex(days, method="ffill")
    )
    closes = wide["close"]
    quoted = {
        "date": days.repeat(closes.shape[1]),
        "security_id": pd.Categorical(pd.Index(np.tile(closes.columns.map(ids), len(days)), dtype="str")),
        "close": quote(closes.to_numpy() * per_receipt(days)[:, None]).ravel(),
        "volume": (wide["volume"].to_numpy() * terms.per_share * terms.share_of_volume).round().ravel(),
    }
    renamed = {name: frame.assign(security_id=frame["security_id"].map(ids)) for name, frame in frames.items()}
    return renamed | {"prices": pd.DataFrame(quoted)}

"""Brazilian depositary receipts on the larger US companies in technology and online business."""

import numpy as np
import pandas as pd

from methodologies.demo import names
from methodologies.demo.companies import Roster
from methodologies.demo.prices import quote
from methodologies.demo.timeline import NEVER, ORIGIN, trading_days

_INDUSTRIES = ("45", "5020", "25502020")
_LARGEST = 220
_RECEIPTS_PER_SHARE = 8
# Receipts are numbered in the upper half of their underlying lines' region.
_NUMBER_OFFSET = 5_000
_SHARE_OF_VOLUME = 0.002


def bdrs(
    roster: Roster, own: dict[str, pd.DataFrame], fx: pd.DataFrame, quarters: int, until: np.datetime64
) -> dict[str, pd.DataFrame]:
    """`own` has the US datasets, and `fx` the real's rates. A BDR closes at its line's last close, converted.

    Only companies that last for ever and spin nothing off have one.
    """
    lasting = (roster.listed == ORIGIN) & (roster.delisted == NEVER) & ~np.isin(np.arange(len(roster)), roster.parent)
    chosen = lasting & roster.in_industry(*_INDUSTRIES)[roster.company] & (roster.rank < _LARGEST)
    numbers = dict(zip(roster.security_ids[chosen], roster.numbers[chosen] + _NUMBER_OFFSET, strict=True))
    ids = {line: f"S{number}" for line, number in numbers.items()}
    london = fx[fx["fixing"] == "london"]

    def per_receipt(days: "pd.Series[pd.Timestamp] | pd.Index[pd.Timestamp]") -> np.typing.NDArray[np.float64]:
        at = np.maximum(london["date"].searchsorted(days, side="right") - 1, 0)
        return london["per_usd"].to_numpy(np.float64)[at] / _RECEIPTS_PER_SHARE

    lines, shares, actions, prices = (
        own[name][own[name]["security_id"].isin(list(ids))]
        for name in ("securities", "shares", "corporate_actions", "prices")
    )
    rate, sessions = per_receipt(actions["announced"]), trading_days("BVMF", quarters + 1)
    ex_dates = actions["ex_date"].to_numpy("datetime64[D]")
    # An action on one of B3's holidays waits for its next session, with the same notice.
    delay = (sessions[sessions.searchsorted(ex_dates)] - ex_dates).astype("timedelta64[s]")
    frames = {
        "securities": lines.assign(
            name=lines["name"] + " BDR",
            ticker=lines["ticker"] + "34",
            isin=[names.isin(int(numbers[line])) for line in lines["security_id"]],
            type="bdr",
            designated=False,
            currency="BRL",
            listing_country="BR",
            exchange="BVMF",
            underlying_id=lines["security_id"],
        ),
        "shares": shares.assign(shares=shares["shares"] * _RECEIPTS_PER_SHARE),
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
        "volume": (wide["volume"].to_numpy() * _RECEIPTS_PER_SHARE * _SHARE_OF_VOLUME).round().ravel(),
    }
    renamed = {name: frame.assign(security_id=frame["security_id"].map(ids)) for name, frame in frames.items()}
    return renamed | {"prices": pd.DataFrame(quoted)}

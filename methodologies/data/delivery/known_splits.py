"""Closes and dividends that are divided by splits which other files list, found and taken back."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from methodologies.data.delivery.quoted import Others, Quoted
from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.state import Question
from methodologies.data.split_adjustment import CLEAR_SPLIT, CLOSES_CHOICES, as_traded, dividends_question
from methodologies.errors import DataError
from methodologies.phrases import counted, listing, number

_CLEAR = np.log(CLEAR_SPLIT)
_SAME = 0.02
_LEAST_SHARED_DAYS = 3
_TRADED_DECIMALS = 4
_NEAR_DAYS = 7


def restate_closes(file: Quoted, others: Others) -> None:
    """Asks if the closes do not follow a split, or differ by it from those that are stored for the same days."""
    rows, reading = file.closes, file.outcome.reading
    if rows is None or rows.empty:
        return
    both = others.beside(rows)
    both = both.assign(gap=np.log(both["other"] / both["close"]))[both["apart"] == 0]
    apart = both[both["gap"].abs() >= _CLEAR]
    is_said = reading.answers.get("closes") == "split_adjusted"
    looks_within = not file.as_traded and (is_said or not file.by_id) and rows["date"].nunique() > 1
    splits = _splits(others, rows["security_id"].unique()) if looks_within or is_said or len(apart) else None
    explained = apart.iloc[:0] if splits is None else _explained(apart, splits)
    _warn_of_other_scale(file, both[~both["security_id"].isin(explained["security_id"])])
    _warn_of_decimals(file)
    if splits is None:
        return
    last = splits["security_id"].map(rows.groupby("security_id")["date"].max())
    is_within = (splits["ex_date"] <= last) & (not file.as_traded)
    sign = _unfollowed(rows, splits[is_within]) if looks_within else None
    if len(explained):
        first = explained.iloc[0]
        text = f"{first['security_id']} closes at {number(first['close'])}, where {number(first['other'])} is stored"
        sign = f"{text}, and a later split explains the difference.", int(first["row"])
    if not sign and not is_said:
        return
    text, row = sign or ("the option says so.", None)
    question = Question(
        "closes", "Closes", f"{text} Are the closes as traded, or divided by splits?", CLOSES_CHOICES, row
    )
    if reading.ask(question) != "split_adjusted":
        return
    until = explained.groupby("security_id")["until"].max().reindex(splits["security_id"])
    is_shown = splits["ex_date"] <= until.to_numpy()
    _undo(file, rows, splits[is_within | (is_shown & (splits["ex_date"] > last))])


def restate_for_later_splits(file: Quoted, others: Others) -> None:
    """A history that ends before a split shows no sign of it, so the day of its download decides."""
    rows, reading = file.closes, file.outcome.reading
    if rows is None or rows.empty or not file.follows_download or reading.answers.get("closes") == "traded":
        return
    if (splits := _splits(others, rows["security_id"].unique())) is None:
        return
    splits = splits[splits["ex_date"] > splits["security_id"].map(rows.groupby("security_id")["date"].max())]
    if splits.empty:
        return
    both = others.beside(rows)
    both = both[both["apart"] <= _NEAR_DAYS]
    size = np.abs(np.log(splits["ratio"])).groupby(splits["security_id"]).min()
    first_day = splits.groupby("security_id")["ex_date"].min()
    both = both.merge(pd.DataFrame({"size": size, "ex_date": first_day}).reset_index(), on="security_id")
    agrees = np.abs(np.log(both["other"] / both["close"])) < both["size"] / 3
    # A close on the far side of the split agrees just when this one is divided.
    agrees &= both["other_date"] < both["ex_date"]
    splits = splits[~splits["security_id"].isin(both["security_id"][agrees])]
    if splits.empty:
        return
    first = splits.iloc[0]
    text = (
        f"{first['security_id']} splits {first['ratio']:.6g} for 1 on {first['ex_date'].date()}, after its last close "
        f"here, and {file.vendor} divides closes by every split up to the download. On which day was the file "
        "downloaded? If the closes are as traded, write their last day."
    )
    answer = reading.ask(Question("downloaded", "Day of the download", text, example="YYYY-MM-DD"))
    if not (day := certain_date(answer)):
        raise DataError(f"{reading.name}: the option downloaded is {answer!r}; expected a date written as YYYY-MM-DD.")
    if len(undone := splits[splits["ex_date"] <= pd.Timestamp(day)]):
        _undo(file, rows, undone)


def _undo(file: Quoted, rows: pd.DataFrame, splits: pd.DataFrame) -> None:
    for name, column in as_traded(rows, _later(rows["security_id"], rows["date"], splits)).items():
        rows[name] = column
    if file.vendor and file.actions is not None:
        _multiply(file.actions, splits)
    file.outcome.reading.warn(f"{counted(len(splits), 'known split')} undone in the closes.")


def restate_dividends(file: Quoted, others: Others) -> None:
    """Asks if a vendor's dividends come before a split, or if anyone's stay level across one."""
    rows, reading = file.actions, file.outcome.reading
    if rows is None or file.as_traded or (file.vendor and file.closes is not None):
        return
    paid = rows[(rows["type"] == "dividend") & (rows["amount"] > 0)].sort_values("ex_date")
    splits = _splits(others, paid["security_id"].unique()) if len(paid) else None
    if splits is None:
        return
    factor = _later(paid["security_id"], paid["ex_date"], splits)
    step = np.log(factor / factor.groupby(paid["security_id"]).shift(-1))
    change = np.log(paid["amount"] / paid["amount"].groupby(paid["security_id"]).shift(-1))
    is_level = (np.abs(step) >= _CLEAR) & (np.abs(change) < np.abs(step) / 4)
    doubtful = paid[factor != 1] if file.vendor else paid[is_level & (not file.by_id)]
    if doubtful.empty and "dividends" not in reading.answers:
        return
    first = (doubtful if len(doubtful) else paid).iloc[-1]
    why = f"{file.vendor} divides dividends by those" if file.vendor else "the next dividend is about the same"
    sign = f"{first['security_id']}'s dividend of {number(first['amount'])} comes before a known split, and {why}."
    if reading.ask(dividends_question(sign, int(first["row"]))) == "split_adjusted":
        _multiply(rows, splits)
        reading.warn(f"{counted(len(splits), 'known split')} undone in the dividends.")


def _multiply(actions: pd.DataFrame, splits: pd.DataFrame) -> None:
    factor = _later(actions["security_id"], actions["ex_date"], splits)
    actions["amount"] = actions["amount"].where(factor == 1, (actions["amount"] * factor).round(8))


def _splits(others: Others, ids: Iterable[str]) -> pd.DataFrame | None:
    """By security and ex-date, with those of one day multiplied."""
    actions = others.actions(ids)
    if actions is None or (splits := actions[actions["type"] == "split"]).empty:
        return None
    return splits.groupby(["security_id", "ex_date"], as_index=False)[["ratio"]].prod()


def _later(ids: "pd.Series[str]", days: "pd.Series[pd.Timestamp]", splits: pd.DataFrame) -> "pd.Series[float]":
    """For each row, the product of its security's splits after its day."""
    rows = pd.DataFrame({"security_id": ids, "date": days})[ids.isin(splits["security_id"])].reset_index(names="at")
    pairs = rows.merge(splits, on="security_id")
    factor = pairs[pairs["ex_date"] > pairs["date"]].groupby("at")["ratio"].prod()
    return factor.reindex(ids.index, fill_value=1.0)


def _explained(apart: pd.DataFrame, splits: pd.DataFrame) -> pd.DataFrame:
    """The rows whose gap is the product of their later splits, `until` one of those."""
    pairs = apart.reset_index(names="at").merge(splits, on="security_id")
    pairs = pairs[pairs["ex_date"] > pairs["date"]].sort_values(["at", "ex_date"])
    fits = (np.log(pairs.groupby("at")["ratio"].cumprod()) - pairs["gap"]).abs() < _SAME
    explained: pd.DataFrame = pairs[fits].rename(columns={"ex_date": "until"})
    return explained


def _unfollowed(rows: pd.DataFrame, splits: pd.DataFrame) -> tuple[str, int] | None:
    """A split that no close follows, on its day or up to three sessions from it."""
    splits = splits[np.log(splits["ratio"]).abs() >= _CLEAR]
    histories = dict(list(rows[rows["security_id"].isin(splits["security_id"])].groupby("security_id")))
    for security, day, ratio in splits[["security_id", "ex_date", "ratio"]].to_numpy():
        own = histories[security].sort_values("date")
        at = int(own["date"].searchsorted(day))
        near = own.iloc[max(at - 4, 0) : at + 4]
        if at and np.abs(np.diff(np.log(near["close"]))).max() < abs(np.log(ratio)) / 2:
            before, after = own["close"].iloc[at - 1 : at + 1]
            text = f"{security} splits {ratio:.6g} for 1 on {day.date()}, but its close goes from {number(before)}"
            return f"{text} to {number(after)}.", int(own["row"].iloc[at])
    return None


def _warn_of_other_scale(file: Quoted, both: pd.DataFrame) -> None:
    gaps = both.groupby("security_id")["gap"].agg(["min", "max", "size"])
    # A fund's holdings have one day's price, and are often all that a vendor's history can be checked against.
    is_constant = (gaps["max"] - gaps["min"] < _SAME) & (gaps["size"] >= (1 if file.vendor else _LEAST_SHARED_DAYS))
    cure = " Import the split, and read this file again." if file.vendor else ""
    if len(scaled := gaps[is_constant & (gaps["min"].abs() >= _CLEAR)]):
        file.outcome.reading.warn(
            f"the closes of {listing(scaled.index, most=5)} differ by a constant factor from those that are known for "
            f"the same days: {np.exp(-scaled['min'].iloc[0]):.4g} for the first. One of the two may be adjusted for "
            f"a split that is not imported.{cure}"
        )


def _warn_of_decimals(file: Quoted) -> None:
    rows = file.closes
    if rows is None or file.by_id or file.as_traded or "closes" in file.outcome.reading.asked:
        return
    close = rows["close"].to_numpy()
    fine = (close > 1) & ~np.isclose(close, close.round(_TRADED_DECIMALS), rtol=2e-7, atol=0)
    if fine.any():
        text = f"a close of {close[fine][0]} has more decimals than exchanges quote, so the closes may be adjusted."
        file.outcome.reading.warn(text, rows["row"][fine].iloc[:1])

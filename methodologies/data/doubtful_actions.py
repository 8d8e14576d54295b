"""Corporate actions that are valid, and yet often wrong: repeated rows, odd splits and dividends out of line."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.reading.state import Question, Reading, row_numbers
from methodologies.phrases import counted, number

_MAY_RECUR = ("dividend", "special_dividend", "split")
_REPEATS = {"once": "Count each once", "all": "They are separate events: count them all"}
_LARGEST_DENOMINATOR = 10
_LEAST_SPIN_OFF = 1.02
_NEIGHBOURS = 4
_FAR_ABOVE, _FAR_BELOW, _ALIKE = 8, 1 / 20, 2
_MOST_NAMED = 5


def without_repeats(rows: pd.DataFrame, numbers: "pd.Index[int]", reading: Reading) -> NDArray[np.bool_]:
    """Which rows to keep. Equal splits that are all to count are multiplied into the first of them, in `rows`."""
    terms = ["ex_date", "security_id", "type", "amount", "ratio", "price", "new_security_id"]
    repeated = rows.duplicated(terms).to_numpy()
    if not repeated.any():
        return ~repeated
    recurring = repeated & rows["type"].isin(_MAY_RECUR).to_numpy()
    if recurring.any() and reading.ask(_repeat_question(rows[recurring], numbers[recurring])) == "all":
        reading.warn(f"the same action stands earlier in the file for {row_numbers(numbers[recurring])}; all count.")
        splits = (rows["type"] == "split").to_numpy()
        rows["ratio"] = rows["ratio"].mask(splits, rows.groupby(terms, dropna=False)["ratio"].transform("prod"))
        once = repeated & ~recurring
        repeated = once | (recurring & splits)
    else:
        once = repeated
    if once.any():
        reading.warn(f"the same action stands earlier in the file for {row_numbers(numbers[once])}; it counts once.")
    return ~repeated


def _repeat_question(repeats: pd.DataFrame, numbers: "pd.Index[int]") -> Question:
    first = repeats.iloc[0]
    others = f" Others are repeated in {row_numbers(numbers[1:])}." if len(repeats) > 1 else ""
    text = (
        f"the {first['type'].replace('_', ' ')} of {first['security_id']} on {first['ex_date'].date()} stands twice."
        f"{others} A feed may repeat a row, but two equal events can also share an ex-date."
    )
    return Question("repeats", "Repeated actions", text, _REPEATS, int(numbers[0]))


def odd_splits(rows: pd.DataFrame) -> pd.DataFrame:
    """Those whose ratio is neither a simple fraction nor a whole percentage, as real splits and bonus issues are."""
    splits = rows[rows["type"] == "split"]
    ratio = splits["ratio"].to_numpy(np.float64)
    multiples = np.maximum(ratio, 1 / ratio)[:, None] * np.arange(1, _LARGEST_DENOMINATOR + 1)
    # A ratio such as 4/3 or 1/15 arrives cut to three or four digits.
    simple = np.isclose(multiples, multiples.round(), rtol=6e-4, atol=0).any(axis=1)
    percentage = np.isclose(100 * ratio, (100 * ratio).round(), rtol=1e-6, atol=0)
    odd: pd.DataFrame = splits[~simple & ~percentage & (multiples[:, 0] >= _LEAST_SPIN_OFF)]
    return odd


def odd_split_sentence(split: Any) -> str:
    return (
        f"split of {split.ratio:.6g} for 1 on {split.ex_date.date()} has an odd ratio. Vendors such as Yahoo write a "
        "spin-off or a rights issue in this way, and as a split it would give the company shares that it does not have."
    )


def dividends_out_of_line(rows: pd.DataFrame) -> pd.DataFrame:
    """Regular dividends far from their neighbours in time, where those agree. `usual` is in the same day's shares."""
    own = rows[(rows["type"] == "split") | ((rows["type"] == "dividend") & (rows["amount"] > 0))]
    own = own.sort_values(["security_id", "ex_date", "type"], ascending=[True, True, False])
    shares = own["ratio"].where(own["type"] == "split", 1.0).groupby(own["security_id"]).cumprod()
    paid, shares = own[own["type"] == "dividend"], shares[own["type"] == "dividend"]
    per_first_share = (paid["amount"] * shares).groupby(paid["security_id"])
    # Most files end here, which counts when an upload has a file for each security.
    if not (per_first_share.max() >= _FAR_ABOVE * per_first_share.min()).any():
        return paid.iloc[:0].assign(usual=0.0)
    steps = (step for step in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if step)
    others = pd.concat([per_first_share.shift(step) / shares for step in steps], axis=1)
    usual = others.median(axis=1)
    alike = (others.le(_ALIKE * usual, axis=0) & others.ge(usual / _ALIKE, axis=0)).sum(axis=1)
    agree = (alike >= 2) & (alike >= others.count(axis=1) - 1)
    return paid.assign(usual=usual)[agree & ~(paid["amount"] / usual).between(_FAR_BELOW, _FAR_ABOVE, "neither")]


def warn_of_doubts(rows: pd.DataFrame, reading: Reading, known: pd.DataFrame | None = None) -> None:
    """`rows` are one file's. `known` are other actions, against which its dividends are also measured."""
    told: list[tuple[int, str]] = []
    row: Any
    for row in odd_splits(rows).itertuples():
        told.append((row.row, f"{row.security_id}'s {odd_split_sentence(row)}"))
    every = rows.assign(own=True)
    if known is not None:
        record = ["ex_date", "security_id", "type"]
        known = known[known["security_id"].isin(rows["security_id"])]
        replaced = pd.MultiIndex.from_frame(known[record]).isin(pd.MultiIndex.from_frame(rows[record]))
        every = pd.concat([every, known[~replaced].assign(own=False)], ignore_index=True)
    out_of_line = dividends_out_of_line(every)
    for row in out_of_line[out_of_line["own"]].itertuples():
        text = (
            f"{row.security_id}'s dividend of {number(row.amount)} on {row.ex_date.date()} is far out of line with "
            f"its others, which are about {row.usual:,.4g}. It may be in another unit or currency, or be special."
        )
        told.append((row.row, text))
    for at, text in told[:_MOST_NAMED]:
        reading.warn(text, [at])
    if rest := told[_MOST_NAMED:]:
        more = counted(len(rest), "more action")
        reading.warn(f"{more} may be a spin-off given as a split, or a dividend out of line.", [at for at, _ in rest])

"""A market of any size: several demo markets, each from its own seed, as one."""

from collections import defaultdict
from datetime import date
from itertools import count
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from methodologies.demo import generate
from methodologies.demo.world import DEFAULT_SEED

_IDS = ("security_id", "company_id", "underlying_id", "new_security_id", "ticker")
_NARROW_PARENTS = ("sp500-growth", "sp-global-commodity-resources")


def write(history: Path, last_day: Path, securities: int, first: date, last: date) -> tuple[int, int]:
    """At least that many securities. Returns their number, and that of the prices.

    Prices go to a file for each year, and those of the last day to a folder of their own.
    """
    lists: list[pd.DataFrame] = []
    tables: dict[Path, list[pa.Table]] = defaultdict(list)
    written = priced = 0
    for number in count():
        frames = generate(last, since=first, seed=DEFAULT_SEED + number)
        frames = _at_most(frames, securities - written, alone=number == 0)
        prices = frames.pop("prices")
        lists.append(_renamed(frames.pop("memberships"), number))
        written, priced = written + frames["securities"]["security_id"].nunique(), priced + len(prices)
        latest = prices["date"] == pd.Timestamp(last)
        files = {history / f"prices-{year}": rows for year, rows in prices[~latest].groupby(prices["date"].dt.year)}
        files |= {last_day / "prices": prices[latest]} | {history / name: rows for name, rows in frames.items()}
        for path, rows in files.items():
            if number == 0 or set(_IDS) & set(rows):
                tables[path].append(pa.Table.from_pandas(_renamed(rows, number), preserve_index=False))
        if written >= securities:
            break
    tables[history / "memberships"] = [pa.Table.from_pandas(_joined(lists), preserve_index=False)]
    for path, parts in tables.items():
        path.parent.mkdir(exist_ok=True)
        pq.write_table(pa.concat_tables(parts), path.with_suffix(".parquet"))
    return written, priced


def repeat_prices(source: Path, folder: Path, day: date) -> Path:
    """Makes a folder with the prices of `source`, dated on another day."""
    folder.mkdir()
    pd.read_parquet(source / "prices.parquet").assign(date=pd.Timestamp(day)).to_parquet(folder / "prices.parquet")
    return folder


def _at_most(frames: dict[str, pd.DataFrame], wanted: int, *, alone: bool) -> dict[str, pd.DataFrame]:
    """Drops companies at random, from the largest countries first, while `wanted` securities remain.

    A company in a spin-off stays, so that the other side of it finds it. A market that stands `alone` also keeps those
    without which some caps could not be met.
    """
    lines = frames["securities"].drop_duplicates("security_id").sample(frac=1, random_state=0)
    spin_offs = frames["corporate_actions"].query("type == 'spin_off'")
    spun = lines["security_id"].isin([*spin_offs["security_id"], *spin_offs["new_security_id"]])
    lists = frames["memberships"]
    listed = lists["security_id"][lists["universe"].isin(_NARROW_PARENTS)]
    needed = lines["security_id"].isin(listed) | (lines["type"] == "bdr")
    free = lines[~lines["company_id"].isin(lines["company_id"][spun | (needed & alone)])]
    companies = free.groupby("company_id", sort=False).agg(lines=("name", "size"), country=("domicile", "first"))
    companies = companies.assign(place=companies.groupby("country").cumcount()).sort_values("place", ascending=False)
    dropped = companies.index[companies["lines"].cumsum() <= len(lines) - wanted]
    gone = {"company_id": dropped, "security_id": lines["security_id"][lines["company_id"].isin(dropped)]}
    keys = {name: next((key for key in gone if key in rows), None) for name, rows in frames.items()}
    return {name: rows[~rows[key].isin(gone[key])] if (key := keys[name]) else rows for name, rows in frames.items()}


def _joined(lists: list[pd.DataFrame]) -> pd.DataFrame:
    """A list is whole, so on a day when one market's part of it changes, the other parts are repeated."""
    days = pd.concat(lists)[["date", "universe", "announced"]].drop_duplicates(["date", "universe"]).sort_values("date")
    parts = []
    for rows in lists:
        own = rows.drop(columns="announced").rename(columns={"date": "dated"})
        dated = own[["dated", "universe"]].drop_duplicates().sort_values("dated")
        in_force = pd.merge_asof(days, dated, left_on="date", right_on="dated", by="universe")
        parts.append(in_force.merge(own, on=["dated", "universe"]).drop(columns="dated"))
    return pd.concat(parts)


def _renamed(rows: pd.DataFrame, number: int) -> pd.DataFrame:
    rows = rows.drop(columns="isin", errors="ignore")
    for column in set(_IDS) & set(rows):
        names = rows[column].astype("str")
        rows[column] = (names + f"X{number}").mask(names == "", "")
    return rows

"""The peers' side of `benchmarks.peers`, run in their own environment: python -m benchmarks.peer_runs NAME FOLDER

Each function loads the data into the peer's own form, which is not timed, and returns the work that is.
"""

import json
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import timed

RUNS = 5
CAP = 0.02
Work = Callable[[], Any]


def low_volatility_weights(close: pd.DataFrame, quarters: pd.DatetimeIndex) -> pd.DataFrame:
    """Only on the rebalance dates and in NumPy, which spares the peers a rolling deviation of every day."""
    prices, weights = close.to_numpy(), np.zeros((len(quarters), close.shape[1]))
    returns = prices[1:] / prices[:-1] - 1
    starts = close.index.searchsorted(quarters - pd.DateOffset(months=12), side="right") - 1
    for row, start, end in zip(weights, starts, close.index.get_indexer(quarters), strict=True):
        volatility = returns[start:end].std(axis=0, ddof=1)
        chosen = np.argsort(volatility)[: len(row) // 4]
        row[chosen] = 1 / volatility[chosen] / (1 / volatility[chosen]).sum()
    return pd.DataFrame(weights, quarters, close.columns)


def with_vectorbt(close: pd.DataFrame, shares: pd.DataFrame, quarters: pd.DatetimeIndex) -> Work:
    import vectorbt

    held = close[quarters[0] :]

    def work() -> Any:
        orders = low_volatility_weights(close, quarters).reindex(held.index)
        return vectorbt.Portfolio.from_orders(
            held, orders, size_type="targetpercent", group_by=True, cash_sharing=True, call_seq="auto", init_cash=1e9
        ).value()

    return work


def with_bt(close: pd.DataFrame, shares: pd.DataFrame, quarters: pd.DatetimeIndex) -> Work:
    import bt

    held = close[quarters[0] :]

    def work() -> Any:
        weights = low_volatility_weights(close, quarters)
        strategy = bt.Strategy("index", [bt.algos.WeighTarget(weights.where(weights > 0)), bt.algos.Rebalance()])
        test = bt.Backtest(strategy, held, integer_positions=False, progress_bar=False)
        # `bt.run` would add performance statistics, which no other side calculates.
        test.run()
        return test.strategy.prices[quarters[0] :]

    return work


def with_beacon(close: pd.DataFrame, shares: pd.DataFrame, quarters: pd.DatetimeIndex) -> Work:
    from beacon.data import DataFetcher, MarketData, ReferenceData
    from beacon.index import IndexCalculator, IndexDefinition, MarketCapWeighted

    logging.getLogger("beacon").setLevel(logging.ERROR)
    ids = list(close.columns)
    figures = {"CLOSE": close.to_numpy().ravel(), "SHARES_OUTSTANDING": shares.to_numpy().ravel()}
    prices = pd.DataFrame({"IDENTIFIER": ids * len(close), "DATE": close.index.repeat(len(ids)), **figures})
    listing = {"IDENTIFIER": ids, "NAME": ids, "CURRENCY": "USD", "EXCHANGE": "XNYS", "DATE_FROM": "2000-01-01"}
    data = DataFetcher(MarketData.from_dataframe(prices), ReferenceData.from_dataframe(pd.DataFrame(listing)))
    definition = IndexDefinition(
        index_id="capped",
        index_name="Capped Market-Cap",
        base_date=str(quarters[0].date()),
        base_value=1000.0,
        currency="USD",
        eligibility_rules=[],
        weighting_scheme=MarketCapWeighted(),
        rebalancing_frequency="QUARTERLY",
        rebalance_day_rule="LAST_BUSINESS_DAY",
        calendar="XNYS",
        universe_identifiers=ids,
        max_constituent_weight=CAP,
    )
    # The index alone: its `Backtest` would also simulate a fund.
    return lambda: IndexCalculator(definition, data).run(end_date=str(close.index[-1].date())).index_levels


PEERS = {"vectorbt": with_vectorbt, "bt": with_bt, "py-beacon-kit": with_beacon}


def main(name: str, folder: Path) -> None:
    with np.load(folder / "market.npz") as market:
        days, quarters = (pd.DatetimeIndex(market[key].astype("datetime64[ns]")) for key in ("days", "quarters"))
        close, shares = (pd.DataFrame(market[key], days, market["ids"].tolist()) for key in ("close", "shares"))
    work = PEERS[name](close, shares, quarters)
    levels = work()
    answer = {"levels": (levels / levels.iloc[0]).tolist(), "timing": timed(work, RUNS)}
    (folder / f"{name}.json").write_text(json.dumps(answer))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))

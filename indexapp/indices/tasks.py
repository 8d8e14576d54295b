from typing import Any

from indexapp.core.jobs import JobContext, handler
from indexapp.indices import backtests


@handler(backtests.BACKTEST_JOB)
def backtest(job: JobContext) -> dict[str, Any]:
    return {"backtest": backtests.run_backtest(job).pk}


@handler(backtests.HOLDINGS_JOB)
def backtest_holdings(job: JobContext) -> None:
    backtests.calculate_holdings(job)


@handler(backtests.NEXT_JOB)
def next_backtest(job: JobContext) -> None:
    backtests.queue_next(job)

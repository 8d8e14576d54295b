"""The first release's path to back-tests, kept for the programs that import it."""

from methodologies.backtests.running import Backtest, Progress, backtest, backtest_many

__all__ = ["Backtest", "Progress", "backtest", "backtest_many"]

from indexapp.indices.models.backtests import Backtest, BacktestHoldings, BacktestReach, BacktestResult
from indexapp.indices.models.definitions import MethodologyReview, StoredDefinition
from indexapp.indices.models.live import DailyClose, GatheredLog, Holdings, LiveIndex

__all__ = [
    "Backtest",
    "BacktestHoldings",
    "BacktestReach",
    "BacktestResult",
    "DailyClose",
    "GatheredLog",
    "Holdings",
    "LiveIndex",
    "MethodologyReview",
    "StoredDefinition",
]

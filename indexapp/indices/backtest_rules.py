"""Which corrections of the rules can reach a back-test of an earlier engine. It takes its market, and so a worker."""

from datetime import date

from indexapp.core.frames import unpack
from indexapp.indices.backtest_data import results, unassessed_rules
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import BacktestReach, BacktestResult
from indexapp.marketdata.snapshots import market_of, price_span
from methodologies import EventKind, Market
from methodologies.host import Engine, Scope, reach, upstream_definitions


def unassessed() -> list[BacktestResult]:
    """Until a worker has looked, every correction that governs their indices counts."""
    lacking = results().exclude(engine_corrections__contains=list(Engine.installed().corrections))
    return list(filter(unassessed_rules, lacking.order_by("pk")))


def assess(result: BacktestResult) -> None:
    market, definition = market_of(result.import_ids), definition_of(result.backtest.index_id)
    had, kinds = result.engine_corrections, {EventKind(each["kind"]) for each in result.events}
    span, held = (_earliest(result), result.last_day), set(unpack(result.baskets)["security_id"])
    reached = reach.of_backtest(Scope(definition, market, held, *span), had, kinds)
    for other in upstream_definitions(definition):
        reached += reach.of_backtest(Scope(other, market, _everyone(market), *span), had, set(EventKind))
    found = {"assessed": list(Engine.installed().corrections), "reached": [each.id for each in reached]}
    BacktestReach.objects.update_or_create(found, result=result)


def _earliest(result: BacktestResult) -> date:
    """With the same request, corrected rules can start a history earlier than it started."""
    prices = price_span()
    return min(result.first_day, result.backtest.first or (prices[0] if prices else date.max))


def _everyone(market: Market) -> set[str]:
    return set(market.latest_securities().index)

"""Which data the live indices use. It reads their definitions and last runs, and never the market."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache

from django.utils import timezone

from indexapp.core.frames import unpack_arrow
from indexapp.indices.catalogue import all_definitions
from indexapp.marketdata.models import INTRADAY
from indexapp.marketdata.trial import READ_BY_LEVELS
from indexapp.rebalances.models import STANDING, Rebalance, Run
from methodologies import Definition
from methodologies.host import SECOND_PRICES

# By the gate, and by rules that do not declare them because they can do without.
_READ_IF_PRESENT = (SECOND_PRICES, "designations", "countries")
QUOTE_USERS: list[Callable[[], bool]] = []
"""Each says whether an index has published values from quotes. `volatility`, which is layered above, adds its own."""


@dataclass(frozen=True)
class Usage:
    """Official levels are used only where they are those of one of the `parents`."""

    datasets: frozenset[str]
    parents: frozenset[str]


def live_usage(loaded: Collection[str]) -> Usage:
    """Among the `loaded` datasets. An index is live once it has a published rebalance."""
    standing = Rebalance.objects.filter(status__in=STANDING).order_by("index_id", "-effective_date")
    last_runs = {name: run for name, *run in standing.distinct("index_id").values_list("index_id", "run", "run__at")}
    known = {each.id: each for each in all_definitions()} if last_runs else {}
    live = [known[name] for name in last_runs if name in known]
    used = {*READ_BY_LEVELS, *_READ_IF_PRESENT} - {"fx"} if last_runs else set()
    used.update(*(_read_by_rules(each, known, timezone.localdate()) for each in live))
    if "fx" in loaded and any(len({*each.currencies, *_currencies(*last_runs[each.id])}) > 1 for each in live):
        used.add("fx")
    if any(name in loaded for name in INTRADAY) and any(has_published() for has_published in QUOTE_USERS):
        used.update(INTRADAY)
    return Usage(frozenset(used), frozenset(each.parent for each in live))


def _read_by_rules(definition: Definition, known: dict[str, Definition], today: date) -> set[str]:
    """In the version in force and those to come, and in the indices that they rest on."""
    coming = (each for each in definition.versions if each.effective and each.effective > today)
    rules = [rule for version in (definition.version_on(today), *coming) for rule in version.rules]
    upstream = {name for rule in rules for name in rule.rests_on() if name in known}
    own = {name for rule in rules for name in rule.datasets()}
    return own.union(*(_read_by_rules(known[name], known, today) for name in upstream))


@lru_cache(maxsize=512)
def _currencies(run_id: int, at: datetime) -> frozenset[str]:
    """Of the run's whole universe, which its rules compare. `at` tells apart two runs of one id, after a restore."""
    lines = unpack_arrow(Run.objects.values_list("lines", flat=True).get(pk=run_id), ["currency"])
    return frozenset(filter(None, lines["currency"].unique().to_pylist()))

"""What the daily close would make of an upload, for its preview."""

import hashlib
import logging
import traceback
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd
from django.db import transaction

from indexapp.core.jobs import JobContext
from indexapp.core.jobs.context import storable
from indexapp.core.memory import release_memory
from indexapp.marketdata.comparing import Comparison
from indexapp.marketdata.prospect import market_after, news_in
from indexapp.marketdata.snapshots import current_imports, market_of
from methodologies import Market, MethodologyError
from methodologies.host import SECOND_PRICES

READ_BY_LEVELS = ("securities", "prices", "shares", "corporate_actions", "memberships", "fx", "withholding")
_READ_BY_CLOSE = (*READ_BY_LEVELS, SECOND_PRICES, "benchmark_levels")
logger = logging.getLogger(__name__)


class Close(NamedTuple):
    """`outcomes` gives one entry for each live index that the market would hold or correct, fit to store as JSON.

    `effects` tells, of the market before and after a change of identity, which indices and rebalances it reaches.
    """

    has_live_index: Callable[[], bool]
    outcomes: Callable[[Market], list[dict[str, Any]]]
    effects: Callable[[JobContext, Market, Market, list[str], list[str]], dict[str, Any]]


CLOSES: list[Close] = []
"""The `closes` app, which is layered above this one, adds itself when it starts."""


def try_close(job: JobContext, found: Sequence[Comparison]) -> dict[str, Any] | None:
    """None if no live index reads anything that is new. A failure is part of the answer, so it stops no import."""
    closes = [close for close in CLOSES if close.has_live_index()]
    news = news_in([each for each in found if each.table.dataset.name in _READ_BY_CLOSE]) if closes else {}
    if not news:
        return None
    job.progress(0.7, "Trying the daily close on these rows")
    return _tried(job, news, lambda before, after: _closes_on(after))


def try_change(job: JobContext, found: Sequence[Comparison], lines: list[str], ended: list[str]) -> dict[str, Any]:
    """As `try_close`, with the effect on rebalances too. `lines` are those that change, and the `ended` ids go."""
    news = news_in(found)

    def work(before: Market, after: Market) -> dict[str, Any]:
        effects = {
            key: each for close in CLOSES for key, each in close.effects(job, before, after, lines, ended).items()
        }
        job.progress(0.9, "Trying the daily close")
        return effects | _closes_on(after)

    return _tried(job, news, work if news else lambda before, after: {})


def _closes_on(market: Market) -> dict[str, Any]:
    return {"indices": [each for close in CLOSES if close.has_live_index() for each in close.outcomes(market)]}


def _tried(
    job: JobContext, news: dict[str, list[pd.DataFrame]], work: Callable[[Market, Market], dict[str, Any]]
) -> dict[str, Any]:
    import_ids = current_imports()
    trial: dict[str, Any] = {"data": _digest(import_ids), "indices": [], "error": ""}
    try:
        with transaction.atomic():
            trial |= work(market_of(import_ids), market_after(import_ids, news))
    except MethodologyError as error:
        trial["error"] = storable(str(error))
    except Exception:
        logger.exception("The trial of an upload failed.")
        job.log(traceback.format_exc())
        trial["error"] = f"An unexpected error stopped it. The log of job {job.id} has the details."
    release_memory()
    return trial


def is_outdated(trial: dict[str, Any]) -> bool:
    """Whether data has been imported or withdrawn since."""
    return bool(trial["data"] != _digest(current_imports()))


def _digest(import_ids: list[int]) -> str:
    return hashlib.sha256(repr(import_ids).encode()).hexdigest()

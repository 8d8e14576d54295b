"""What the daily close would make of an upload, for its preview."""

import hashlib
import logging
import traceback
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django.db import transaction

from indexapp.core.jobs import JobContext
from indexapp.core.jobs.context import storable
from indexapp.core.memory import release_memory
from indexapp.marketdata.comparing import Comparison
from indexapp.marketdata.prospect import market_after, news_in
from indexapp.marketdata.snapshots import current_imports
from methodologies import Market, MethodologyError
from methodologies.data import SECOND_PRICES

READ_BY_LEVELS = ("securities", "prices", "shares", "corporate_actions", "memberships", "fx", "withholding")
_READ_BY_CLOSE = (*READ_BY_LEVELS, SECOND_PRICES, "benchmark_levels")
logger = logging.getLogger(__name__)


class Close(NamedTuple):
    """`outcomes` gives one entry for each live index that the market would hold or correct, fit to store as JSON."""

    has_live_index: Callable[[], bool]
    outcomes: Callable[[Market], list[dict[str, Any]]]


CLOSES: list[Close] = []
"""The `closes` app, which is layered above this one, adds itself when it starts."""


def try_close(job: JobContext, found: Sequence[Comparison]) -> dict[str, Any] | None:
    """None if no live index reads anything that is new. A failure is part of the answer, so it stops no import."""
    closes = [close for close in CLOSES if close.has_live_index()]
    news = news_in([each for each in found if each.table.dataset.name in _READ_BY_CLOSE]) if closes else {}
    if not news:
        return None
    job.progress(0.7, "Trying the daily close on these rows")
    import_ids = current_imports()
    trial: dict[str, Any] = {"data": _digest(import_ids), "indices": [], "error": ""}
    try:
        with transaction.atomic():
            trial["indices"] = [each for close in closes for each in close.outcomes(market_after(import_ids, news))]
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

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from indexapp.core.jobs.context import JobContext
from indexapp.core.models import Job

Run = Callable[[JobContext], dict[str, Any] | None]
OnFailure = Callable[[Job, str], None]
RunT = TypeVar("RunT", bound=Run)


@dataclass(frozen=True)
class Handler:
    run: Run
    on_failure: OnFailure | None


HANDLERS: dict[str, Handler] = {}


def handler(kind: str, on_failure: OnFailure | None = None) -> Callable[[RunT], RunT]:
    """Register the function that runs jobs of a kind, in an app's `tasks.py`. What it returns is the job's outcome.

    The function opens its own transactions. It runs again if its worker dies, even just after a commit, so a second
    run must do no harm. `on_failure` is called in the transaction that marks the job as failed.
    """

    def register(run: RunT) -> RunT:
        if kind in HANDLERS:
            raise ValueError(f"Jobs of kind {kind!r} already have a handler.")
        HANDLERS[kind] = Handler(run, on_failure)
        return run

    return register

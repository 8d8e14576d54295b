"""Errors that a user can put right. Each message names its cause and is fit to show as it is."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from methodologies.engine.step import Step
    from methodologies.rules.base import Rule


class MethodologyError(Exception):
    """A mistake in the data, the definition or the request."""


class DataError(MethodologyError):
    """Input data is missing, unreadable or impossible."""


class DefinitionError(MethodologyError):
    """An index is unknown, or its definition or an override is invalid."""


class ExtensionError(MethodologyError):
    """An installed extension is broken, or clashes with the release or another extension."""


class ScheduleError(MethodologyError):
    """A date is not on the index's schedule or calendar."""


class CalculationError(MethodologyError):
    """The rules cannot give a valid result on this data."""

    judgements: tuple[dict[str, Any], ...] = ()
    """As in `Result`, for the rules that ran."""
    steps: "tuple[Step, ...]" = ()
    """Those that ran to their end."""
    rule: "Rule | None" = None
    """The one that could not."""

"""What every kind of rule provides."""

from abc import abstractmethod
from collections.abc import Callable
from enum import StrEnum
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from pydantic import model_validator

from methodologies.data.array_table import ArrayTable
from methodologies.data.research import Research
from methodologies.model import Model, Slug
from methodologies.phrases import capitalised, in_words, number
from methodologies.rules.worksheet import Worksheet

Verdicts = ArrayTable


class Stage(StrEnum):
    UNIVERSE = "universe"
    MEASURE = "measure"
    SCREEN = "screen"
    SELECTION = "selection"
    WEIGHTING = "weighting"


class Figure(NamedTuple):
    """How one column of a rule's verdicts is shown."""

    label: str
    show: Callable[[Any], str] = number


class Rule(Model):
    """One step of a methodology. A definition names a subclass by its `kind`, which its catalogue must have.

    Measures and screens judge every line of the parent, so that all of a security's failings show; the first one
    excludes it. Selection and weighting see only what remains.
    """

    kind: ClassVar[str]
    stage: ClassVar[Stage]
    figures: ClassVar[dict[str, Figure]] = {}
    at_every_event: ClassVar[bool] = False
    """Whether it also runs at events whose list of rules leaves it out."""
    admits_lines: ClassVar[bool] = False
    """Whether it says which types and markets the index admits, so that a line which fails cannot be designated."""

    id: Slug
    title: str = ""
    """What pages and explanations call the rule. Left blank, it is the id in words."""
    section: str = ""
    """The part of the methodology document that the rule implements, if there is such a document."""
    assumption: str = ""

    @model_validator(mode="before")
    @classmethod
    def _has_a_title(cls, given: Any) -> Any:
        if isinstance(given, dict) and not given.get("title") and isinstance(given.get("id"), str):
            return given | {"title": capitalised(in_words(given["id"]))}
        return given

    def datasets(self) -> tuple[str, ...]:
        """The datasets without which the rule cannot run."""
        return ()

    def measures(self) -> tuple[str, ...]:
        """The ids of the earlier measure rules that it reads."""
        return ()

    def rests_on(self) -> tuple[str, ...]:
        """The catalogue indices whose results it reads, from `sheet.upstream`."""
        return ()

    def research(self) -> Research | None:
        """The provider's research that it reads, for a back-test's coverage table."""
        return None

    @property
    def screens(self) -> bool:
        """Whether, as a measure, it also excludes by a rule to which the committee can make an exception."""
        return False

    @abstractmethod
    def apply(self, sheet: Worksheet) -> Verdicts:
        """A row for each line seen: `passed`, an `outcome` code, the `source` rows and any figures."""

    @abstractmethod
    def describe(self) -> str:
        """The rule in plain sentences."""

    @abstractmethod
    def explain(self, verdict: Any) -> str:
        """One row of `apply`'s result, whose columns are attributes, as a sentence with its figures."""

    def details(self, verdict: Any) -> list[tuple[str, str]]:
        """Label and text pairs that follow one verdict's `figures`, for evidence whose length varies."""
        return []

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        """By security id, what a line that fails would need to pass this rule, with all else as it is.

        `found` is the frame of `apply`'s result, and `sheet` is as the whole calculation left it. A line with no one
        answer is left out. Back-tests never ask, so the work belongs here and not in `apply`.
        """
        return {}

    def breaches(self, sheet: Worksheet, weights: "pd.Series[float]") -> list[str]:
        """The rule's limits that final weights break, worked out apart from `apply`."""
        return []


def verdicts(
    index: "pd.Index[str]",
    *,
    fails: dict[str, Any] | None = None,
    passes: dict[str, Any] | None = None,
    otherwise: str = "passed",
    source: Any = "",
    **figures: Any,
) -> Verdicts:
    """Each line takes the first outcome whose mask holds for it, `fails` before `passes`; `otherwise` passes.

    A figure that is costly to work out, such as a citation, may be a function that gives it.
    """
    masks = {**(fails or {}), **(passes or {})}
    chosen = np.full(len(index), len(masks), dtype=np.int16)
    for code, mask in reversed(list(enumerate(masks.values()))):
        np.copyto(chosen, code, where=np.asarray(mask, dtype=bool))
    outcomes = (*masks, otherwise)
    columns = {"passed": chosen >= len(fails or {}), "outcome": lambda: np.array(outcomes)[chosen]}
    return Verdicts(index, columns | {"source": source, **figures})

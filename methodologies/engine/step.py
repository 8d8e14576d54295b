"""One rule's verdicts, and their words. A large universe has 200,000 of them, so this works a column at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.arrays import for_each, rows_of
from methodologies.rules.base import Rule, Verdicts


@dataclass(frozen=True)
class Step:
    rule: Rule
    found: Verdicts

    @property
    def verdicts(self) -> pd.DataFrame:
        return self.found.frame

    @cached_property
    def sentences(self) -> list[str]:
        return list(map(self.rule.explain, rows_of(self.verdicts)))

    def figures(self) -> dict[str, NDArray[np.object_]]:
        """By the name of each of the rule's figures, its text for each verdict; None where it is blank."""
        return {name: _shown(self.verdicts[name], figure.show) for name, figure in self.rule.figures.items()}

    def details(self) -> list[list[tuple[str, str]]]:
        if type(self.rule).details is Rule.details:
            return [[]] * len(self.found)
        return list(map(self.rule.details, rows_of(self.verdicts)))


def figure_pairs(step: Step) -> list[list[list[str]]]:
    """For each verdict, the label and text of its figures and details."""
    labels = [figure.label for figure in step.rule.figures.values()]
    return [
        [*([label, text] for label, text in zip(labels, texts, strict=True) if text is not None), *map(list, details)]
        for details, *texts in zip(step.details(), *step.figures().values(), strict=True)
    ]


def _shown(column: "pd.Series[Any]", show: Callable[[Any], str]) -> NDArray[np.object_]:
    texts, known = np.full(len(column), None, dtype=object), column.notna().to_numpy()
    texts[known] = list(map(show, column[known])) if column.dtype == object else for_each(column[known], show)
    return texts

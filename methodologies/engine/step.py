"""One rule's verdicts, and their words. A large universe has 200,000 of them, so this works a column at a time."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.arrays import rows_of
from methodologies.rules.base import Figure, Rule, Verdicts


class Shown(NamedTuple):
    """One of a rule's figures. Each verdict has the place of its text among `texts`, or -1 where it is blank."""

    label: str
    texts: list[str]
    places: NDArray[np.intp]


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

    def figures(self) -> list[Shown]:
        return [_shown(figure, self.verdicts[name]) for name, figure in self.rule.figures.items()]

    def details(self) -> dict[int, list[tuple[str, str]]]:
        """By the place of each verdict that has any."""
        if type(self.rule).details is Rule.details:
            return {}
        return {at: pairs for at, pairs in enumerate(map(self.rule.details, rows_of(self.verdicts))) if pairs}


def figure_pairs(step: Step) -> list[list[list[str]]]:
    """For each verdict, the label and text of its figures and details."""
    pairs: list[list[list[str]]] = [[] for _ in range(len(step.found))]
    for label, texts, places in step.figures():
        for own, place in zip(pairs, places.tolist(), strict=True):
            if place >= 0:
                own.append([label, texts[place]])
    for at, details in step.details().items():
        pairs[at] += map(list, details)
    return pairs


def _shown(figure: Figure, column: "pd.Series[Any]") -> Shown:
    if column.dtype == object:
        # Such values may be unhashable, or equal and yet read differently, as 1 and True do.
        known = column.notna().to_numpy()
        places, values = np.where(known, known.cumsum() - 1, -1), column[known].tolist()
    else:
        places, distinct = column.factorize()
        values = distinct.tolist()
    return Shown(figure.label, list(map(figure.show, values)), places)

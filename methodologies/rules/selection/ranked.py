"""Selection by rank, with a buffer for current constituents, overall or within groups."""

from typing import Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.data.panel import Flags
from methodologies.model import Slug
from methodologies.numerics.buffers import Pick, best_first, pick
from methodologies.phrases import counted, number
from methodologies.rules.base import Figure, Rule, Stage, verdicts
from methodologies.rules.measures.market import values_of
from methodologies.rules.selection.quota import Quota
from methodologies.rules.worksheet import Worksheet


class Standing(NamedTuple):
    """Over the remaining lines: who is `barred` from the ranking, who is a `reserve`, and figures to say why."""

    barred: Flags
    reserve: Flags
    figures: dict[str, Any]


class Ranked(Rule, Quota):
    """Ranks the remaining lines by the product of `rank_by`. Ties go to the larger `size`, then the lower id.

    With `group_by`, each label is ranked apart, under its entry in `groups` or else the rule's own quota. The verdicts'
    `attrs["ranking"]` has `measure`, `higher_is_better` and `groups`: for each label (empty if there is no grouping)
    its `target`, `automatic` and `buffer`.
    """

    kind = "ranked"
    stage = Stage.SELECTION
    figures = {
        "value": Figure("Value"),
        "rank": Figure("Rank"),
        "ranked": Figure("Securities ranked"),
        "target": Figure("Places"),
    }

    rank_by: tuple[Slug, ...] = Field(min_length=1)
    best: Literal["highest", "lowest"] = "highest"
    size: Slug
    group_by: Slug | None = None
    groups: dict[str, Quota] = {}

    @model_validator(mode="after")
    def _has_targets(self) -> Self:
        if self.groups and not self.group_by:
            raise ValueError("groups needs group_by")
        if not all(quota.has_target for quota in self.groups.values() or [self]):
            raise ValueError("give count or count_pct")
        return self

    def measures(self) -> tuple[str, ...]:
        return (*self.rank_by, self.size, *([self.group_by] if self.group_by else []))

    def standing(self, sheet: Worksheet, seen: Flags, rankable: Flags) -> Standing:
        """A hook for kinds that put some lines behind the others."""
        return Standing(np.zeros_like(rankable), np.zeros_like(rankable), {})

    def apply(self, sheet: Worksheet) -> pd.DataFrame:
        seen = (sheet.excluded_by == "").to_numpy()
        value = np.prod([values_of(sheet, name)[seen] for name in self.rank_by], axis=0)
        current, standing = sheet.lines["current"].to_numpy(bool)[seen], self.standing(sheet, seen, ~np.isnan(value))
        order = best_first(
            ~standing.reserve, value if self.best == "highest" else -value, values_of(sheet, self.size)[seen]
        )
        order = order[~(np.isnan(value) | standing.barred)[order]]
        codes, labels = self._labels(sheet, seen)
        columns = {name: np.full(len(value), np.nan) for name in ("rank", "ranked", "target", "automatic", "buffer")}
        picks, groups = np.zeros(len(value), dtype=np.int64), {}
        for code, label in enumerate(labels):
            at, quota = order[codes[order] == code], self.groups.get(label, self)
            if quota.has_target:
                reserves = int(standing.reserve[at].sum())
                places = quota.places(len(at) - reserves, reserves)
                picks[at], groups[label] = pick(current[at], *places), places._asdict()
                for column, figure in zip(columns.values(), (np.arange(1, len(at) + 1), len(at), *places), strict=True):
                    column[at] = np.asarray(figure)
        self._report_shortfalls(sheet, groups)
        title = " times ".join(sheet.measure_titles[name] for name in self.rank_by)
        result = verdicts(
            sheet.lines.index[seen],
            fails={
                "unranked": np.isnan(value),
                "barred": standing.barred,
                "no_places": np.isnan(columns["rank"]),
                "reserve": (picks == Pick.NOT) & standing.reserve,
                "displaced": (picks == Pick.NOT) & (columns["rank"] <= columns["target"]),
                "not_reached": picks == Pick.NOT,
            },
            passes={"made_up": standing.reserve, "automatic": picks == Pick.AUTOMATIC, "buffer": picks == Pick.BUFFER},
            otherwise="top_up",
            value=value,
            current=current,
            measure=title,
            **columns,
            **standing.figures,
            **({"group": np.array([*labels, None], dtype=object)[codes]} if self.group_by else {}),
        )
        result.attrs["ranking"] = {"measure": title, "higher_is_better": self.best == "highest", "groups": groups}
        return result

    def _labels(self, sheet: Worksheet, seen: Flags) -> tuple[Any, list[str]]:
        if not self.group_by:
            return np.zeros(seen.sum(), dtype=np.int64), [""]
        codes, labels = pd.factorize(sheet.measure(self.group_by)[seen], sort=True)
        return codes, [str(label) for label in labels]

    def _report_shortfalls(self, sheet: Worksheet, groups: dict[str, dict[str, int]]) -> None:
        for label in sorted({*groups, *self.groups}):
            quota, filled = self.groups.get(label, self), groups.get(label, {}).get("target", 0)
            if filled < (wanted := quota.min_count or quota.count or 0):
                where = f" in {label}" if label else ""
                text = (
                    f"{self.title} has only {counted(filled, 'security', 'securities')} to take{where}, not {wanted}."
                )
                sheet.notify("warning" if quota.min_count else "note", text)

    def describe(self) -> str:
        within = f" within each {self.group_by}" if self.group_by else ""
        sentences = [f"Eligible securities are ranked{within} by {' times '.join(self.rank_by)}, {self.best} first."]
        sentences += [f"In {label} the index takes {quota.describe_quota()}." for label, quota in self.groups.items()]
        if self.has_target:
            sentences.append(f"{'Elsewhere it' if self.groups else 'The index'} takes {self.describe_quota()}.")
        return " ".join(sentences)

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "unranked":
            return f"{verdict.measure} is missing, so it cannot be ranked."
        if verdict.outcome == "no_places":
            return "It is in no group that has places in the index."
        where = f" in {verdict.group}" if self.group_by else ""
        rank = (
            f"Ranked {verdict.rank:.0f} of {verdict.ranked:.0f}{where} on {verdict.measure} ({number(verdict.value)})"
        )
        places = counted(int(verdict.target), "place")
        match verdict.outcome:
            case "automatic":
                return f"{rank}, within the top {verdict.automatic:.0f}, which are all taken."
            case "buffer":
                return f"{rank}. Kept as a current constituent within the top {verdict.buffer:.0f}."
            case "top_up" | "made_up":
                return f"{rank}. Taken to fill the {places}."
            case "displaced":
                return (
                    f"{rank}. Current constituents within the top {verdict.buffer:.0f} took the last of the {places}."
                )
        return f"{rank}. Others fill the {places} before it."

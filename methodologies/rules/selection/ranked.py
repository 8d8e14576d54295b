"""Selection by rank, with a buffer for current constituents, overall or within groups."""

from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field, StringConstraints, model_validator

from methodologies.data.panel import Flags, Floats
from methodologies.model import Slug
from methodologies.numerics.buffers import Pick, best_first, pick
from methodologies.phrases import counted, number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import values_of
from methodologies.rules.needs import ranking_needs
from methodologies.rules.selection.quota import Places, Quota
from methodologies.rules.worksheet import Worksheet


class Priority(NamedTuple):
    """Over the remaining lines: who is `barred` from the ranking, who is a `reserve`, and figures to say why."""

    barred: Flags
    reserve: Flags
    figures: dict[str, Any]


class Ranked(Rule, Quota):
    """Ranks the remaining lines by the product of `rank_by`. Ties go to the larger `size`, then the lower id.

    With `group_by`, each label is ranked apart, under its entry in `groups` or else the rule's own quota. The verdicts'
    `attrs["ranking"]` has `measure`, `higher_is_better` and `groups`: for each label (empty if there is no grouping)
    its `target`, `automatic` and `buffer`. Their `attrs["shortfalls"]` has, for each label that falls short, its
    `group`, the numbers `wanted` and `found`, and `relax`.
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
    size: Slug | None = None
    """The measure that breaks ties, the larger first. Without it, ties go to the lower security id."""
    group_by: Slug | None = None
    groups: dict[str, Quota] = {}
    relax: tuple[Annotated[str, StringConstraints(pattern=r"^[a-z0-9-]+(\.\w+)+$")], ...] = ()
    """The parameters, as `RULE.PARAM`, that the methodology lets the committee ease to reach the count."""
    first_by: tuple[Slug, ...] = ()
    """Measures that come before `rank_by`, each highest first, as an exposure score comes before FMC."""
    take_all_from: float | None = None
    """Every line whose first `first_by` measure reaches this is taken, even beyond the target."""

    @model_validator(mode="after")
    def _has_targets(self) -> Self:
        if self.groups and not self.group_by:
            raise ValueError("groups needs group_by")
        if self.take_all_from is not None and not self.first_by:
            raise ValueError("take_all_from needs first_by")
        if not all(quota.has_target for quota in self.groups.values() or [self]):
            raise ValueError("give count or count_pct")
        return self

    def measures(self) -> tuple[str, ...]:
        return (*self.first_by, *self.rank_by, *filter(None, (self.size, self.group_by)))

    def sizes(self, sheet: Worksheet, seen: Flags) -> Floats:
        """What breaks ties among the lines seen."""
        return values_of(sheet, self.size)[seen] if self.size else np.zeros(seen.sum())

    def priority(self, sheet: Worksheet, seen: Flags, rankable: Flags) -> Priority:
        """A hook for kinds that put some lines behind the others."""
        return Priority(np.zeros_like(rankable), np.zeros_like(rankable), {})

    def apply(self, sheet: Worksheet) -> Verdicts:
        seen = sheet.left
        value = np.prod([values_of(sheet, name)[seen] for name in self.rank_by], axis=0)
        tiers = np.array([values_of(sheet, name)[seen] for name in self.first_by]).reshape(-1, len(value))
        value[np.isnan(tiers).any(axis=0)] = np.nan
        assured = np.zeros(len(value), dtype=bool) if self.take_all_from is None else tiers[0] >= self.take_all_from
        current, priority = sheet.incumbent[seen], self.priority(sheet, seen, ~np.isnan(value))
        priority = priority._replace(reserve=priority.reserve & ~assured)
        order = best_first(
            ~priority.reserve, *tiers, value if self.best == "highest" else -value, self.sizes(sheet, seen)
        )
        order = order[~(np.isnan(value) | priority.barred)[order]]
        codes, labels = self._labels(sheet, seen)
        columns = {name: np.full(len(value), np.nan) for name in ("rank", "ranked", "target", "automatic", "buffer")}
        picks, groups = np.zeros(len(value), dtype=np.int64), {}
        for code, label in enumerate(labels):
            at, quota = order[codes[order] == code], self.groups.get(label, self)
            if quota.has_target:
                reserves = int(priority.reserve[at].sum())
                least = int(assured[at].sum())
                places = quota.places(len(at) - reserves, reserves)
                places = Places(*(max(each, least) for each in places)) if least else places
                picks[at], groups[label] = pick(current[at], *places), places._asdict()
                for column, figure in zip(columns.values(), (np.arange(1, len(at) + 1), len(at), *places), strict=True):
                    column[at] = np.asarray(figure)
        title = " times ".join(sheet.measure_titles[name] for name in self.rank_by)
        left_out = picks == Pick.NOT.value
        result = verdicts(
            sheet.remaining_rows.index,
            fails={
                "unranked": np.isnan(value),
                "barred": priority.barred,
                "no_places": np.isnan(columns["rank"]),
                "reserve": left_out & priority.reserve,
                "displaced": left_out & (columns["rank"] <= columns["target"]),
                "not_reached": left_out,
            },
            passes={
                "made_up": priority.reserve,
                "automatic": picks == Pick.AUTOMATIC.value,
                "buffer": picks == Pick.BUFFER.value,
            },
            otherwise="top_up",
            value=value,
            current=current,
            measure=title,
            **columns,
            **priority.figures,
            **({"tiers": self._tier_figures(sheet, tiers)} if self.first_by else {}),
            **({"group": np.array([*labels, None], dtype=object)[codes]} if self.group_by else {}),
        )
        result.attrs["ranking"] = {"measure": title, "higher_is_better": self.best == "highest", "groups": groups}
        result.attrs["shortfalls"] = self._shortfalls(sheet, groups)
        return result

    def _tier_figures(self, sheet: Worksheet, tiers: Any) -> list[list[tuple[str, float]]]:
        titles = [sheet.measure_titles[name] for name in self.first_by]
        return [list(zip(titles, own, strict=True)) for own in tiers.T.tolist()]

    def _labels(self, sheet: Worksheet, seen: Flags) -> tuple[Any, list[str]]:
        if not self.group_by:
            return np.zeros(seen.sum(), dtype=np.int64), [""]
        codes, labels = pd.factorize(sheet.measure(self.group_by)[seen], sort=True)
        return codes, [str(label) for label in labels]

    def _shortfalls(self, sheet: Worksheet, groups: dict[str, dict[str, int]]) -> list[dict[str, Any]]:
        shortfalls = []
        for label in sorted({*groups, *self.groups}):
            quota, filled = self.groups.get(label, self), groups.get(label, {}).get("target", 0)
            if filled < (wanted := quota.min_count or quota.count or 0):
                where = f" in {label}" if label else ""
                text = (
                    f"{self.title} has only {counted(filled, 'security', 'securities')} to take{where}, not {wanted}."
                )
                sheet.notify("warning" if quota.min_count or self.relax else "note", text)
                shortfalls.append({"group": label, "wanted": wanted, "found": filled, "relax": list(self.relax)})
        return shortfalls

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        rows, beyond = found[found["rank"].notna()], "above" if self.best == "highest" else "below"
        groups = [own for _, own in rows.groupby("group")] if self.group_by else [rows]
        return {name: text for own in groups if len(own) for name, text in ranking_needs(own, beyond).items()}

    def describe(self) -> str:
        within = f" within each {self.group_by}" if self.group_by else ""
        keys = ", then ".join([*self.first_by, " times ".join(self.rank_by)])
        sentences = [f"Eligible securities are ranked{within} by {keys}, {self.best} first."]
        sentences += [f"In {label} the index takes {quota.describe_quota()}." for label, quota in self.groups.items()]
        if self.has_target:
            sentences.append(f"{'Elsewhere it' if self.groups else 'The index'} takes {self.describe_quota()}.")
        if self.take_all_from is not None:
            least = f"{self.first_by[0]} is at least {number(self.take_all_from)}"
            sentences.append(f"It takes every security whose {least}, even beyond that count.")
        return " ".join(sentences)

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "unranked":
            lacking = [title for title, value in getattr(verdict, "tiers", ()) if np.isnan(value)]
            return f"{lacking[0] if lacking else verdict.measure} is missing, so it cannot be ranked."
        if verdict.outcome == "no_places":
            return "It is in no group that has places in the index."
        where = f" in {verdict.group}" if self.group_by else ""
        keys = [*getattr(verdict, "tiers", ()), (verdict.measure, verdict.value)]
        basis = ", then ".join(f"{title} ({number(value)})" for title, value in keys)
        rank = f"Ranked {verdict.rank:.0f} of {verdict.ranked:.0f}{where} on {basis}"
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

"""The limits that a definition can state. Percentages are of the index, or of the part in a composite."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from operator import not_
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from methodologies.errors import CalculationError
from methodologies.model import Model, Percentage, Slug
from methodologies.phrases import did_you_mean, listing, number
from methodologies.rules.weighting.relaxation import Relaxation
from methodologies.rules.weighting.tracking_risk import SHRINKAGE_PCT, WEEKS

Share = Annotated[float, Field(gt=0, le=100)]
Positive = Annotated[float, Field(gt=0)]
_MOST_STEPS = 1000
NOT_OPTIMISED = "cannot be combined with averages, limits against the parent, turnover_cap_pct, objective or relax"


def label_text(value: object) -> str:
    """One spelling for a label or a measure's value, so that 1, 1.0 and "1.00" match. Empty if it is missing."""
    try:
        figure = float(str(value))
    except ValueError:
        return "" if value is None else str(value)
    if isinstance(value, str) and not math.isfinite(figure):
        return value
    return "" if math.isnan(figure) else f"{figure:.15g}"


def _spelt_once(figures: dict[str, float]) -> dict[str, float]:
    spelt = {label_text(value): figure for value, figure in figures.items()}
    if len(spelt) < len(figures) or "" in spelt:
        raise ValueError("a value is blank or is given twice")
    return spelt


ByValue = Annotated[dict[str, Share], AfterValidator(_spelt_once)]


def _by_value(figures: dict[str, float]) -> str:
    return listing(f"{number(pct)}% for {value}" for value, pct in figures.items())


class Multiple(Model):
    """A cap of `times` a security's share of a measure among those selected."""

    times: Positive
    relax_by: Positive | None = None

    def after(self, steps: int) -> float:
        return self.times + steps * (self.relax_by or 0)


class GroupLimits(Model):
    """`cap_pct` and `floor_pct` apply to each group that has members, unless it has a figure of its own."""

    cap_pct: Share | None = None
    floor_pct: Share | None = None
    caps: ByValue = {}
    floors: ByValue = {}
    targets: ByValue = {}
    shortfall: Literal["fail", "equally"] = "fail"
    within_parent_points: Percentage | None = None
    """Each group's weight is within this many percentage points of its weight in the whole parent."""
    at_least_parent_pct: Positive | None = None
    """Each group holds at least this percentage of its weight in the parent: 100 means no less than the parent."""
    at_most_parent_pct: Positive | None = None
    """Each group holds at most this percentage of its weight in the parent."""
    only: tuple[str, ...] = Field(default=(), exclude_if=not_)
    """The groups to which the limits against the parent apply. Left empty, they apply to all."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not (self.cap_pct or self.floor_pct or self.named or self.follows_parent):
            raise ValueError("give a cap, a floor or targets, or a limit against the parent")
        if self.only and not self.follows_parent:
            raise ValueError("only needs a limit against the parent")
        if both := self.targets.keys() & {*self.caps, *self.floors}:
            raise ValueError(f"{min(both)} has a target, so it takes no cap or floor")
        for value in ("", *self.caps, *self.floors):
            if self.floors.get(value, self.floor_pct or 0) > self.caps.get(value, self.cap_pct or 100):
                raise ValueError(f"the floor of {value or 'each group'} is above its cap")
        if self.shortfall == "equally" and not self.covers_all:
            raise ValueError("a shortfall can be shared only among targets that total 100")
        return self

    @property
    def named(self) -> set[str]:
        return {*self.caps, *self.floors, *self.targets}

    @property
    def covers_all(self) -> bool:
        return math.isclose(math.fsum(self.targets.values()), 100, abs_tol=1e-10, rel_tol=0)

    @property
    def follows_parent(self) -> bool:
        return any(self.against(1))

    def against(self, parent: float) -> Iterator[tuple[str, float, str]]:
        """For a group with that weight in the parent: each `cap` or `floor`, its level, and where it comes from."""
        if (points := self.within_parent_points) is not None:
            yield "floor", parent - points / 100, f"{number(points)} points under the parent"
            yield "cap", parent + points / 100, f"{number(points)} points over the parent"
        for side, pct in (("floor", self.at_least_parent_pct), ("cap", self.at_most_parent_pct)):
            if pct:
                yield side, parent * (pct / 100), f"{number(pct)}% of the parent's"

    def compared(self, labels: Iterable[str], title: str) -> list[str]:
        """Of the parent's labels, those that are limited against it."""
        known, named = set(labels) - {""}, set(map(label_text, self.only))
        if unknown := sorted(named - known):
            hint = did_you_mean(unknown[0], sorted(known))
            raise CalculationError(f"No security of the parent has {title} {unknown[0]}, which is limited.{hint}")
        return sorted(named or known) if self.follows_parent else []

    def describe(self, label: str) -> str:
        each = (("at most", self.cap_pct), ("at least", self.floor_pct))
        named = (("caps", self.caps), ("floors", self.floors), ("targets", self.targets))
        sentences = [f"Each group by {label} holds {word} {number(pct)}%." for word, pct in each if pct]
        sentences += [f"The {word} by {label} are {_by_value(figures)}." for word, figures in named if figures]
        subject = f"By {label}, {'each of ' * (len(self.only) > 1)}{listing(self.only) or 'each group'}"
        if (points := self.within_parent_points) is not None:
            sentences.append(f"{subject} is within {number(points)} percentage points of its weight in the parent.")
        for word, pct in (("at least", self.at_least_parent_pct), ("at most", self.at_most_parent_pct)):
            if pct:
                sentences.append(f"{subject} holds {word} {number(pct)}% of its weight in the parent.")
        if self.shortfall == "equally":
            sentences.append("What a group cannot hold under its members' caps goes equally to the groups with room.")
        return " ".join(sentences)


class AverageLimits(Model):
    """Limits on the index's weighted average of a measure. The parent's is over its securities that have a value."""

    at_most_parent_pct: Positive | None = None
    """The average is at most this percentage of the parent's: 70 means at least 30% lower."""
    at_least_parent_pct: Positive | None = None
    """The average is at least this percentage of the parent's: 110 means at least 10% higher."""
    at_most: float | None = None
    """The highest average, in the measure's own unit."""
    at_least: float | None = None
    """The lowest average, in the measure's own unit."""
    yearly_fall_pct: float | None = Field(default=None, ge=0, lt=100)
    """The average is at most the index's own at the anchor, less this percentage a year, compounded."""
    anchor: date | None = None
    """The effective date of the rebalance from which the fall is counted. Left blank, it is the index's first."""
    anchor_average: Positive | None = None
    """The index's average at the anchor, in the measure's own unit, if you would rather state it than have it found."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.anchor and not self.has_path:
            raise ValueError("anchor needs yearly_fall_pct")
        if self.anchor_average and not self.anchor:
            raise ValueError("anchor_average needs the anchor's date")
        if all(value is None for _, value in self):
            raise ValueError("give at least one limit on the average")
        return self

    @property
    def has_path(self) -> bool:
        return self.yearly_fall_pct is not None

    def describe(self, measure: str) -> str:
        fixed = (("at most", self.at_most), ("at least", self.at_least))
        relative = (("at most", self.at_most_parent_pct), ("at least", self.at_least_parent_pct))
        limits = [f"{word} {number(level)}" for word, level in fixed if level is not None]
        limits += [f"{word} {number(pct)}% of the parent's" for word, pct in relative if pct]
        if self.yearly_fall_pct is not None:
            start = f"the rebalance of {self.anchor}" if self.anchor else "its first rebalance"
            level = number(self.anchor_average) if self.anchor_average else "the index's own"
            limits.append(f"at most {level} at {start}, less {number(self.yearly_fall_pct)}% a year, compounded")
        return f"The weighted average of {measure} is {listing(limits)}."


class LargeWeights(Model):
    above_pct: Share
    total_pct: Share


class Parts(Model):
    """A composite's parts, by a label. They weigh in proportion to `shares`, or else keep the weight that they have."""

    by: Slug
    shares: Annotated[dict[str, Positive], AfterValidator(_spelt_once)] = {}


class LimitTerms(Model):
    """A security's cap is the lowest of all that apply. `tiers`, `multiples` and `groups` are keyed by measure."""

    stock_cap_pct: Share | None = None
    stock_cap_relax_by: Share | None = None
    company_cap_pct: Share | None = None
    floor_pct: Share | None = None
    tiers: dict[Slug, ByValue] = {}
    multiples: dict[Slug, Multiple] = {}
    groups: dict[Slug, GroupLimits] = {}
    concentration: LargeWeights | None = None
    # An empty one is left out of a stored definition, so that those of earlier releases keep their digests.
    averages: dict[Slug, AverageLimits] = Field(default={}, exclude_if=not_)
    """Limits on the index's weighted average of a measure, such as carbon intensity."""
    stock_within_parent_points: Percentage | None = None
    """Each selected security's weight is within this many percentage points of its weight in the parent."""
    turnover_cap_pct: Share | None = None
    """The most one-way turnover at a rebalance, in percent, against the holdings on the price date."""
    objective: Literal["tracking_error"] | None = None
    """Left blank, weights move as little as the limits allow. Otherwise they follow the parent as closely as can be."""
    shrinkage_pct: Share | None = None
    """For tracking error, the percentage by which the covariances between securities are reduced. It is 30 if blank."""
    relax: tuple[Relaxation, ...] = Field(default=(), exclude_if=not_)
    """The limits that give way if all cannot be met, in order: each only if those before it are not enough."""

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.stock_cap_relax_by and not self.stock_cap_pct:
            raise ValueError("stock_cap_relax_by needs stock_cap_pct")
        if not any(getattr(self, name) for name in LimitTerms.model_fields):
            raise ValueError("give at least one limit")
        return self

    @model_validator(mode="after")
    def _suits_the_optimiser(self) -> Self:
        if self.shrinkage_pct and not self.objective:
            raise ValueError("shrinkage_pct needs objective: tracking_error")
        if not self.is_optimised:
            return self
        if self.can_relax:
            raise ValueError("with these limits, list what gives way under relax, not stock_cap_relax_by or relax_by")
        if self.concentration or any(each.shortfall == "equally" for each in self.groups.values()):
            raise ValueError(f"concentration and shortfall {NOT_OPTIMISED}")
        if len({each.limit for each in self.relax}) < len(self.relax):
            raise ValueError("relax names a limit twice")
        for each in self.relax:
            start = self.figure(each.limit) if each.form else None
            if start is None:
                raise ValueError(f"relax names {each.limit}, which is not a limit of this rule that can give way")
            if (each.to - start) * each.direction < 0:
                raise ValueError(
                    f"relax takes {each.limit} from {number(start)} to {number(each.to)}, which is tighter"
                )
            if each.most_steps(start) > _MOST_STEPS:
                raise ValueError(f"relax takes more than {_MOST_STEPS:,} steps for {each.limit}; make them larger")
        return self

    @property
    def is_optimised(self) -> bool:
        """Whether it has a term that the capping solver does not know."""
        follows = self.stock_within_parent_points is not None or any(g.follows_parent for g in self.groups.values())
        return follows or bool(self.averages or self.turnover_cap_pct or self.objective or self.relax)

    def figure(self, path: str) -> Any:
        """The value of a parameter such as `groups.sector.cap_pct`, or None."""
        found: Any = self
        for key in path.split("."):
            found = found.get(key) if isinstance(found, dict) else getattr(found, key, None)
        return found

    def eased(self, steps: Sequence[int]) -> Self:
        """After so many steps of each entry of `relax`."""
        terms = self
        for each, count in zip(self.relax, steps, strict=True):
            terms = _with_figure(terms, each.limit.split("."), each.after(self.figure(each.limit), count))
        return terms

    @property
    def can_relax(self) -> bool:
        return bool(self.stock_cap_relax_by) or any(multiple.relax_by for multiple in self.multiples.values())

    def stock_cap_after(self, steps: int) -> float:
        """In percent."""
        return (self.stock_cap_pct or 100) + steps * (self.stock_cap_relax_by or 0)

    def sentences(self) -> list[str]:
        def rising(step: float | None, unit: str = "") -> str:
            return f" If the limits cannot be met, that rises by {number(step)}{unit} at a time." if step else ""

        text = []
        if self.stock_cap_pct:
            cap = number(self.stock_cap_pct)
            text.append(f"A security weighs at most {cap}%.{rising(self.stock_cap_relax_by, ' points')}")
        if self.company_cap_pct:
            text.append(f"A company's lines together weigh at most {number(self.company_cap_pct)}%.")
        text += [f"A security's cap by {name} is {_by_value(caps)}." for name, caps in self.tiers.items()]
        for name, multiple in self.multiples.items():
            share = f"{number(multiple.times)} times its share of {name} among those selected"
            text.append(f"A security weighs at most {share}.{rising(multiple.relax_by)}")
        if self.floor_pct:
            text.append(f"A security weighs at least {number(self.floor_pct)}%.")
        text += [limits.describe(name) for name, limits in self.groups.items()]
        if large := self.concentration:
            text.append(f"Weights above {number(large.above_pct)}% total at most {number(large.total_pct)}%.")
        if (points := self.stock_within_parent_points) is not None:
            text.append(f"A selected security is within {number(points)} percentage points of its parent weight.")
        text += [limits.describe(name) for name, limits in self.averages.items()]
        if self.turnover_cap_pct:
            text.append(f"One-way turnover is at most {number(self.turnover_cap_pct)}% at each rebalance.")
        if self.relax:
            order = "; then ".join(
                f"{e.wording({})} by {number(e.by)} at a time, as far as {number(e.to)}" for e in self.relax
            )
            text.append(f"If the limits cannot be met, they give way in this order: {order}.")
        return text

    def aim(self) -> str:
        """The sentence that says which of the allowed weights are chosen."""
        aim = "Weights move as little as the limits together allow."
        if self.objective:
            aim = (
                f"Within these limits, the weights minimise the tracking error predicted from {WEEKS} weekly returns, "
                f"with the covariances between securities reduced by {number(self.shrinkage_pct or SHRINKAGE_PCT)}%."
            )
        return aim + (" A security that is left with no weight is out." if self.is_optimised else "")


def _with_figure(holder: Any, keys: list[str], figure: float) -> Any:
    if not keys:
        return figure
    if isinstance(holder, dict):
        return holder | {keys[0]: _with_figure(holder[keys[0]], keys[1:], figure)}
    return holder.model_copy(update={keys[0]: _with_figure(getattr(holder, keys[0]), keys[1:], figure)})

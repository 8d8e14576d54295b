"""The limits that a definition can state. Percentages are of the index, or of the part in a composite."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from methodologies.model import Model, Slug
from methodologies.phrases import listing, number

Share = Annotated[float, Field(gt=0, le=100)]
Positive = Annotated[float, Field(gt=0)]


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

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not (self.cap_pct or self.floor_pct or self.named):
            raise ValueError("give a cap, a floor or targets")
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

    def describe(self, label: str) -> str:
        each = (("at most", self.cap_pct), ("at least", self.floor_pct))
        named = (("caps", self.caps), ("floors", self.floors), ("targets", self.targets))
        sentences = [f"Each group by {label} holds {word} {number(pct)}%." for word, pct in each if pct]
        sentences += [f"The {word} by {label} are {_by_value(figures)}." for word, figures in named if figures]
        if self.shortfall == "equally":
            sentences.append("What a group cannot hold under its members' caps goes equally to the groups with room.")
        return " ".join(sentences)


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

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.stock_cap_relax_by and not self.stock_cap_pct:
            raise ValueError("stock_cap_relax_by needs stock_cap_pct")
        if not any(getattr(self, name) for name in LimitTerms.model_fields):
            raise ValueError("give at least one limit")
        return self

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
        return text

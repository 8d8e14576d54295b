"""What the committee has decided for one index."""

from collections import Counter
from datetime import date
from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from methodologies.model import Model

_Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Removal(Model):
    """A company leaves after the close of `effective_date`.

    `prices`, by security id and in the security's currency, replace that day's closes in the index's level.
    """

    company_id: _Text
    effective_date: date
    prices: dict[str, Annotated[float, Field(ge=0)]] = {}


class Exemption(Model):
    """A security that the committee keeps in or out, whatever the rules find."""

    security_id: _Text
    reason: _Text


class MarketExemption(Exemption):
    """One that the data calls for across the market, so that a universe need not hold its security."""


class Decisions(Model):
    """Give every removal that the index has had: past ones bar re-entry, and later ones are ignored."""

    removals: tuple[Removal, ...] = ()
    keep_in: tuple[Exemption, ...] = ()
    keep_out: tuple[Exemption, ...] = ()

    @model_validator(mode="after")
    def _do_not_clash(self) -> Self:
        named = Counter(each.security_id for each in (*self.keep_in, *self.keep_out))
        if twice := [name for name, count in named.items() if count > 1]:
            raise ValueError(f"{twice[0]} has more than one exception")
        removed = Counter((each.company_id, each.effective_date) for each in self.removals)
        if again := [key for key, count in removed.items() if count > 1]:
            raise ValueError(f"{again[0][0]} is removed twice on {again[0][1]}")
        return self

    def removed_between(self, first: date, last: date) -> list[Removal]:
        """Both ends included, earliest first."""
        due = (each for each in self.removals if first <= each.effective_date <= last)
        return sorted(due, key=lambda each: (each.effective_date, each.company_id))


NO_DECISIONS = Decisions()

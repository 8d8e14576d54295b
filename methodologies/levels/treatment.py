"""What differs between one index's level calculation and another's."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from methodologies.definitions.dependencies import components_of, parent_universes
from methodologies.definitions.schema import Definition
from methodologies.rules.listings import ListingUniverse
from methodologies.rules.universe import ParentUniverse


def followed_parents(definition: Definition) -> tuple[str, ...]:
    """The universes whose lists the index draws on."""
    rules = (rule for version in definition.versions for rule in version.rules)
    drawn_from = dict.fromkeys(rule.universe for rule in rules if isinstance(rule, ParentUniverse))
    return tuple(drawn_from) or parent_universes(definition)


def _further_lists(definition: Definition) -> tuple[str, ...]:
    rules = (rule for version in definition.versions for rule in version.rules)
    return tuple(dict.fromkeys(name for rule in rules if isinstance(rule, ListingUniverse) for name in rule.also))


@dataclass(frozen=True)
class Treatment:
    """Weights are stated in `currency`. A universe follows its own list's additions as well as its deletions.

    An index that `follows_deletions` deletes a security when the last of the `parents` drops it; a composite, when
    its own component's does. Every index follows a change of listing in those and in its `further_lists`. One with
    `domiciles` follows moves into and out of these countries.
    """

    name: str
    calendar: str
    currency: str
    parents: tuple[str, ...]
    follows_float: bool = True
    is_universe: bool = False
    is_composite: bool = False
    spin_offs: str = "first_day"
    sydney_fixing: tuple[str, ...] = ()
    follows_deletions: bool = True
    further_lists: tuple[str, ...] = ()
    domiciles: tuple[str, ...] = ()
    spin_offs_join_after: date = date.min

    @classmethod
    def of(cls, definition: Definition) -> Self:
        return cls(
            name=definition.id,
            calendar=definition.calendar,
            currency=definition.currency,
            parents=followed_parents(definition),
            follows_float=definition.shares == "float",
            is_composite=bool(components_of(definition)),
            spin_offs=definition.spin_offs,
            sydney_fixing=definition.sydney_fixing,
            follows_deletions=definition.parent_deletions != "next_rebalance",
            further_lists=_further_lists(definition),
            domiciles=definition.followed_domiciles,
            spin_offs_join_after=definition.spin_offs_join_after or date.min,
        )

    def fixing(self, currency: str) -> str:
        return "sydney" if currency in self.sydney_fixing else "london"

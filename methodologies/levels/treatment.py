"""What differs between one index's level calculation and another's."""

from dataclasses import dataclass
from typing import Self

from methodologies.definitions.dependencies import components_of, parent_universes
from methodologies.definitions.schema import Definition
from methodologies.rules.universe import ParentUniverse


def followed_parents(definition: Definition) -> tuple[str, ...]:
    """The universes whose deletions the index follows."""
    rules = (rule for version in definition.versions for rule in version.rules)
    drawn_from = dict.fromkeys(rule.universe for rule in rules if isinstance(rule, ParentUniverse))
    return tuple(drawn_from) or parent_universes(definition)


@dataclass(frozen=True)
class Treatment:
    """Weights are stated in `currency`. A universe follows its own list's additions as well as its deletions.

    A security is deleted when the last of the `parents` drops it. A composite deletes it when its own component's does.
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
        )

    def fixing(self, currency: str) -> str:
        return "sydney" if currency in self.sydney_fixing else "london"

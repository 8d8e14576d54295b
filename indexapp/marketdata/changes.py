"""How the data differs between two sets of imports, and who made it differ."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from indexapp.accounts.models import User
from indexapp.marketdata.models import Import


@dataclass(frozen=True)
class Change:
    """An import that has arrived, or one that has been withdrawn."""

    record: Import
    withdrawn: bool

    def __str__(self) -> str:
        name = f"import {self.record.pk} ({self.record.title})"
        if self.withdrawn:
            return f"{self.record.withdrawal.by} withdrew {name}: {self.record.withdrawal.reason.rstrip('.')}."
        if self.record.is_closure:
            return f"The committee signed a change of calendar that {self.record.by} proposed: {self.record.title}."
        return f"{self.record.by} made {name}." if self.record.by else f"The data of {name} arrived."

    def people(self) -> list[tuple[User, str]]:
        """Each with what they did."""
        deed = "You proposed the change of calendar" if self.record.is_closure else f"You made import {self.record.pk}"
        found = [(self.record.by, deed)] if self.record.by else []
        if self.withdrawn:
            found.append((self.record.withdrawal.by, f"You withdrew import {self.record.pk}"))
        return found


def changes_between(before: Collection[int], after: Collection[int]) -> list[Change]:
    """Oldest import first. Only a withdrawal takes an import out, so `before` must be the earlier set."""
    gone = set(before) - set(after)
    records = Import.objects.filter(pk__in=set(before) ^ set(after)).select_related("by", "withdrawal__by")
    return [Change(record, record.pk in gone) for record in records.order_by("pk")]


def bringers(changes: Iterable[Change], effect: str) -> dict[int, str]:
    """As a proposal's makers. `effect` ends the sentence, as in "which caused this correction"."""
    return {person.pk: f"{deed}, {effect}" for change in changes for person, deed in change.people()}

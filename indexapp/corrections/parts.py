"""What each kind of correction supplies: index levels, volatility values, pro-forma files."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Self

from django.db.models import QuerySet

from indexapp.accounts.models import User
from indexapp.core.jobs import Job
from indexapp.corrections.models import CorrectionCase, CorrectionPart
from indexapp.indices.catalogue import index_name
from indexapp.signing.models import reference
from indexapp.signing.proposal import Proposal, Term

Status = CorrectionPart.Status


class Part(Proposal):
    """A subclass is found by being imported, which its app's `tasks` module sees to."""

    noun = "correction"
    model: ClassVar[type[CorrectionPart]]
    bulky: ClassVar[tuple[str, ...]] = ()
    """Fields that a list does not need."""

    def __init__(self, record: CorrectionPart) -> None:
        super().__init__(record)
        self.record = record

    def __str__(self) -> str:
        return index_name(self.record.index_id)

    @classmethod
    def records(cls) -> QuerySet[Any]:
        return cls.model._default_manager.select_related("case", "decided_by").order_by("pk")

    @property
    @abstractmethod
    def verb(self) -> str:
        """What signing does, `Restate` or `Retract`; empty where it can only be declined, or replaced elsewhere."""

    @property
    @abstractmethod
    def summary(self) -> str:
        """What would change, in a sentence."""

    @property
    @abstractmethod
    def address(self) -> str:
        """Of the page with its details."""

    @abstractmethod
    def changes(self) -> Iterator[Term]:
        """The figures that would go out, against those that are published."""

    @abstractmethod
    def carry_out(self, user: User) -> None:
        """Once the quorum has signed. It sets the status; the record is saved afterwards."""

    @property
    def job(self) -> Job | None:
        """That which carries it out, if that is not done at once."""
        return None

    def declined(self) -> None:
        """For whatever waited on the decision."""

    def locked(self) -> Self:
        """As it is now, held until the transaction ends."""
        return type(self)(self.records().select_for_update(of=["self"], no_key=True).get(pk=self.record.pk))

    @property
    def reference(self) -> str:
        return reference(self.record)

    @property
    def is_open(self) -> bool:
        return self.record.status == Status.OPEN

    @property
    def round(self) -> int:
        return self.record.round

    def describe(self) -> list[Term]:
        return [Term("Cause", self.record.case.cause), *self.changes()]

    def makers(self) -> dict[int, str]:
        return {int(person): part for cause in self.record.case.causes for person, part in cause["makers"].items()}

    def why_closed(self) -> str:
        if self.is_open:
            return ""
        later = " The data has changed again: see the open corrections." * (self.record.status == Status.SUPERSEDED)
        return f"This correction is {self.record.status}, so there is nothing to decide.{later}"


def parts(*, brief: bool = False, **filters: object) -> list[Part]:
    """Of every kind. `brief` ones are for lists, and have only their summary at hand."""
    return [
        kind(record)
        for kind in Part.__subclasses__()
        for record in kind.records().filter(**filters).defer(*(kind.bulky if brief else ()))
    ]


def by_case(found: Iterable[Part]) -> dict[CorrectionCase, list[Part]]:
    cases: dict[CorrectionCase, list[Part]] = {}
    for part in found:
        cases.setdefault(part.record.case, []).append(part)
    return cases

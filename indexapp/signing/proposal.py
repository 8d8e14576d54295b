"""What a workflow says about a thing that needs signatures. A new kind of proposal is one subclass."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import ClassVar

from django.conf import settings
from django.db.models import Model

from indexapp.signing.models import Signature, SignatureQuerySet, reference

_MARK_LENGTH = 12


def digest_of(*parts: object) -> str:
    """Of anything that JSON can hold; dates count as their text."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


@dataclass(frozen=True)
class Term:
    """One thing that will change, in an analyst's words. `otherwise` is what applies if nobody signs."""

    label: str
    text: str
    otherwise: str = ""
    warning: bool = False

    @property
    def mark(self) -> str:
        return digest_of(*astuple(self))[:_MARK_LENGTH]


class Proposal(ABC):
    """A view of one stored record, made anew for each request. It is read here, and never written."""

    noun: ClassVar[str]
    """As in "approve this rebalance"."""

    def __init__(self, subject: Model) -> None:
        self.subject = subject

    def __str__(self) -> str:
        return str(self.subject)

    @abstractmethod
    def describe(self) -> Sequence[Term]:
        """Everything that will change. It must not depend on the clock, or every open page would go stale."""

    @property
    @abstractmethod
    def digest(self) -> str:
        """Of what would take effect. Make it from stored facts, not wording, so that it outlasts an upgrade."""

    @abstractmethod
    def makers(self) -> Mapping[int, str]:
        """By person's id, why they cannot sign, as in "You wrote this announcement"."""

    @abstractmethod
    def why_closed(self) -> str:
        """A sentence if it does not wait for signatures; otherwise empty."""

    def why_stale(self) -> str:
        """If what it rests on has changed: what changed, and the way on. Otherwise empty."""
        return ""

    @property
    def round(self) -> int:
        """A workflow raises it to void the signatures so far, even on a digest that comes back."""
        return 1

    @property
    def quorum(self) -> int:
        return int(settings.APPROVAL_QUORUM)

    @cached_property
    def terms(self) -> list[Term]:
        return list(self.describe())

    @property
    def shown(self) -> str:
        """What a form sends back, so that a page which has gone out of date is refused with what changed."""
        marks = [self.digest[:_MARK_LENGTH], *(term.mark for term in self.terms)]
        return f"{reference(self.subject)}={'.'.join(marks)}"

    def signatures(self) -> SignatureQuerySet:
        """Those that count."""
        return Signature.objects.on(self.subject).filter(round=self.round, digest=self.digest)

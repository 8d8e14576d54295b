"""Adding one of its optional currencies to a live index: an analyst proposes, and the quorum signs."""

from datetime import date

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.closes.calculation import added_currencies
from indexapp.closes.daily import queue_close
from indexapp.closes.models import CurrencyChange
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.distribution.announcements import announce
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import first_currencies
from indexapp.signing.changes import ChangeProposal, Status
from indexapp.signing.proposal import Term, digest_of
from methodologies import Definition
from methodologies.host import listing, number


class CurrencyProposal(ChangeProposal[CurrencyChange]):
    noun = "new currency"
    topic = "currency"
    if_signed = "Clients are told at once, and get the currency from the next day that is published."
    if_not_signed = "The index keeps the currencies that it has."

    @property
    def lock_name(self) -> str:
        return f"currencies of {self.change.index_id}"

    @property
    def digest(self) -> str:
        return digest_of(self.change.index_id, self.change.currency)

    @property
    def _base(self) -> str:
        base_value = number(definition_of(self.change.index_id).base_value)
        return f"They are based on {base_value} at the index's first live close, {self.change.based_on}."

    def describe(self) -> list[Term]:
        change, currency = self.change, self.change.currency
        starts = f"In {currency} too, from the next day that is published. {self._base}"
        return [
            Term("Index", definition_of(change.index_id).name),
            Term("Levels", starts, f"None in {currency}"),
            Term("Published days", f"They stay as they are, and get no level in {currency}."),
            Term("From then on", f"A missing or doubtful {currency} rate holds the whole index.", warning=True),
            Term("Clients", f"They get a notice, and three more rows in each levels file, for {currency}."),
            Term("Reason", f"By {change.by}: {change.reason}"),
        ]

    def why_stale(self) -> str:
        return why_unrated(self.change.index_id, self.change.currency)

    def carry_out(self) -> Status:
        definition, currency = definition_of(self.change.index_id), self.change.currency
        text = f"From its next day, the {definition.name} also has levels in {currency}. {self._base}"
        announce(definition.id, f"{definition.name}, levels in {currency}", f"{text} Its other levels do not change.")
        queue_close()
        return Status.ADOPTED


def addable(definition: Definition) -> list[str]:
    """Empty until the index has a published day, since it then starts with every currency that has rates."""
    if not definition.optional_currencies or not (first := first_currencies(definition.id)):
        return []
    taken = {*first, *added_currencies(definition.id)}
    return [each for each in definition.optional_currencies if each not in taken]


def why_unrated(index_id: str, currency: str) -> str:
    """As the last close found. Empty if the rates cover the live history."""
    state = LiveIndex.objects.only("rated_currencies", "events").get(index_id=index_id)
    if currency in state.rated_currencies:
        return ""
    return (
        f"Levels in {currency} need its FX rates from the index's first live close, {_first_day(state)}, to the last "
        "day with prices, and the last close found a gap. Import them first."
    )


def _first_day(state: LiveIndex) -> date:
    return date.fromisoformat(state.events[0]["effective_date"])


@transaction.atomic
def propose(user: User, index_id: str, currency: str, reason: str) -> CurrencyChange:
    require_role(user, Role.ANALYST, action="propose a currency")
    definition = definition_of(index_id)
    change = CurrencyChange(index_id=definition.id, currency=currency, reason=reason.strip(), by=user)
    lock_until_commit(CurrencyProposal(change).lock_name)
    if currency not in (offered := addable(definition)):
        choice = f"It can add {listing(offered, 'or')}." if offered else "It has no currency left to add."
        raise Refused(f"The {definition.name} cannot add {currency}. {choice}")
    if not change.reason:
        raise InvalidInput("A new currency needs a reason.")
    if waiting := CurrencyChange.objects.filter(index_id=index_id, status=Status.WAITING).first():
        raise Refused(f"A currency that {waiting.by} proposed is waiting for approval. It must be decided first.")
    if unrated := why_unrated(index_id, currency):
        raise Refused(unrated)
    change.based_on = _first_day(LiveIndex.objects.only("events").get(index_id=index_id))
    change.save()
    audit.record(user, "currency.proposed", change, f"{change}: proposed. {change.reason}")
    return change

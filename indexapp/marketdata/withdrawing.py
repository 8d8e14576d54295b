"""Withdrawing an import."""

from collections.abc import Collection

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.marketdata.models import Import, Withdrawal
from indexapp.marketdata.signals import imported
from indexapp.marketdata.snapshots import current_files
from methodologies.host import listing

_TURN = "withdrawal"


@transaction.atomic
def withdraw(user: User, record: Import, reason: str) -> Withdrawal:
    """Later runs see the data as if the import had never been made. Past runs keep what they saw."""
    require_role(user, Role.ANALYST, action="withdraw an import")
    if not reason.strip():
        raise InvalidInput("A withdrawal needs a reason.")
    if record.is_closure:
        raise Refused("A closure cannot be withdrawn. Propose to take it back, on the Closures page of the Calendar.")
    lock_until_commit("import")
    if Withdrawal.objects.filter(data_import=record).exists():
        raise Refused(f"{record} is withdrawn already.")
    if later := sorted(
        set(current_files().filter(builds_on__contains=[record.pk]).values_list("data_import", flat=True))
    ):
        raise Refused(
            f"The rows of import {listing(map(str, later), most=8)} take values from this one. "
            "Withdraw the later import first, or correct the values with a new one."
        )
    lock_until_commit(_TURN)
    withdrawal = Withdrawal.objects.create(data_import=record, by=user, reason=reason.strip())
    audit.record(user, "data.withdrawn", record, f"Withdrew import {record.pk}: {withdrawal.reason}")
    if not record.idle:
        imported.send(Import, data_import=record)
    return withdrawal


def none_withdrawn(import_ids: Collection[int]) -> bool:
    """Ask it last in a transaction that publishes from these imports: no withdrawal can pass until that ends."""
    lock_until_commit(_TURN)
    return set(import_ids).isdisjoint(Withdrawal.objects.values_list("data_import", flat=True))

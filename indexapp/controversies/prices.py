"""Questioning a removal's price, and correcting it before or after it is published."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.controversies import removing
from indexapp.controversies.models import Case, Ruling
from indexapp.controversies.rulings import chosen, record
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.indices.catalogue import index_name
from indexapp.rebalances.models import OPEN, STANDING, Rebalance, Status
from indexapp.rebalances.removal_prices import closes_behind, last_closes
from indexapp.rebalances.services.preparing import reopen
from indexapp.rebalances.services.removals import copy_exceptions

_UNPUBLISHED = (*OPEN, Status.FAILED)


def question(case: Case, removals: Iterable[tuple[str, date]], price: float | None) -> str:
    """A line for each of these indices and dates at which the price looks mistyped; empty if there is none."""
    if price is None:
        return ""
    return "\n".join(
        f"{index_name(index_id)}: {close.compared(price)}"
        for index_id, day in dict.fromkeys(removals)
        for close in last_closes(index_id, case.company_id, day)
        if close.is_doubtful(price)
    )


def stated(ruling: Ruling) -> str:
    """A removal's present price, against the last close."""
    assert ruling.rebalance is not None
    closes = closes_behind(ruling.rebalance, ruling.case.company_id)
    if ruling.price is None or not closes:
        return f"It leaves at {ruling.price_text}."
    return closes[0].compared(ruling.price)


def correctable(rulings: Iterable[Ruling]) -> list[Ruling]:
    """Of a case's rulings, the open and published removals. One that has a correction waiting gives way to it."""
    found = [(each, each.rebalance) for each in rulings if each.rebalance]
    waiting = {rebalance.corrects_id for _, rebalance in found if rebalance.status in _UNPUBLISHED}
    return [
        ruling
        for ruling, rebalance in found
        if rebalance.status in (*_UNPUBLISHED, *STANDING) and rebalance.pk not in waiting
    ]


@transaction.atomic
def correct(user: User, case: Case, ruling_ids: Iterable[int], price: float | None, reason: str) -> list[Ruling]:
    """With no price, the company leaves at its close. Returns the rulings that now wait for approval.

    An open removal is calculated again and loses its approvals. A published one stands until its correction is signed.
    """
    require_role(user, Role.ANALYST, action="correct the price of a removal")
    if not reason.strip():
        raise InvalidInput("A correction needs a reason.")
    removing.require_price(price)
    lock_until_commit(f"case {case.pk}")
    wanted = set(ruling_ids)
    # Held, so that none is approved or published from its own page meanwhile.
    rebalances = Rebalance.objects.filter(ruling__in=wanted).order_by("pk").select_for_update(of=["self"], no_key=True)
    list(rebalances.values_list("pk"))
    allowed, waiting = correctable(case.rulings.select_related("rebalance")), []
    for ruling in chosen(case, wanted):
        if ruling not in allowed:
            raise Refused(
                f"The decision for the {ruling.index_name} has no price to correct: it deletes nothing, has ended, "
                "or has a later correction. Open the case again."
            )
        if ruling.price == price:
            raise InvalidInput(f"The removal from the {ruling.index_name} is at {ruling.price_text} already.")
        step = _change if ruling.state == Ruling.State.PROPOSED else _propose_correction
        waiting.append(step(user, ruling, price, reason.strip()))
    return waiting


def _security_ids(ruling: Ruling) -> list[str]:
    assert ruling.rebalance is not None
    return [each.security_id for each in closes_behind(ruling.rebalance, ruling.case.company_id)]


def _change(user: User, ruling: Ruling, price: float | None, reason: str) -> Ruling:
    rebalance, was = ruling.rebalance, ruling.price_text
    assert rebalance is not None
    published = rebalance.corrects.ruling if rebalance.corrects else None
    if published is not None and published.price == price:
        raise InvalidInput(f"The {ruling.index_name} has that price published. Withdraw the correction instead.")
    ruling.price = price
    ruling.save()
    removing.add_removal(ruling, rebalance, _security_ids(ruling))
    rebalance.client_notice = removing.correction_notice(ruling, published) if published else removing.notice(ruling)
    rebalance.save(update_fields=["client_notice"])
    rebalance.preparers.add(user)
    change = f"Changed the price from {was} to {ruling.price_text}. {reason}"
    audit.record(user, "rebalance.repriced", rebalance, change)
    record(user, "repriced", ruling, change)
    reopen(rebalance, "its price changed", user)
    return ruling


def _propose_correction(user: User, published: Ruling, price: float | None, reason: str) -> Ruling:
    first = published.rebalance
    assert first is not None
    ruling = Ruling(
        case=published.case,
        index_id=published.index_id,
        outcome=published.outcome,
        date=published.date,
        price=price,
        reason=reason,
        proposed_by=user,
    )
    notice = removing.correction_notice(ruling, published)
    ruling.rebalance = removing.create_rebalance(ruling, first.event, _security_ids(published), notice, corrects=first)
    copy_exceptions(first, ruling.rebalance)
    ruling.save()
    record(user, "proposed", ruling, reason)
    return ruling

"""Keeping or removing a company, index by index: an analyst proposes, and a second person decides."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from django.conf import settings
from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.controversies.impact import Impact, impacts
from indexapp.controversies.models import Case, Ruling
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.turns import take_turn
from indexapp.distribution.proformas import publish
from indexapp.indices.catalogue import definition_of
from indexapp.marketdata.snapshots import price_span
from indexapp.rebalances import permissions
from indexapp.rebalances.models import OPEN, Rebalance, Removal, Status
from indexapp.rebalances.services import deciding, preparing
from indexapp.rebalances.services.freshness import await_check
from indexapp.rebalances.services.removals import holding_barred, require_not_overtaken, take_out_of_proformas
from methodologies import business_days, removal_event

State = Ruling.State


def undecided(case: Case, found: Iterable[Impact]) -> list[str]:
    """The affected indices with no ruling waiting and no removal. A company that was kept can be looked at again."""
    taken = {
        ruling.index_id
        for ruling in case.rulings.select_related("rebalance")
        if ruling.state == State.PROPOSED or (ruling.state == State.APPROVED and ruling.removes)
    }
    return [index_id for index_id in dict.fromkeys(impact.index_id for impact in found) if index_id not in taken]


@transaction.atomic
def propose(
    user: User, case: Case, indices: Sequence[str], outcome: str, day: date, reason: str, price: float | None = None
) -> list[Ruling]:
    require_role(user, Role.ANALYST, action="propose a decision on a case")
    take_turn(f"case {case.pk}")
    if not reason.strip() or not indices:
        raise InvalidInput("A decision needs a reason and at least one index.")
    if price is not None and outcome != Ruling.Outcome.REMOVE:
        raise InvalidInput("A price belongs only to a removal.")
    found, rulings = impacts(case.company_id), []
    open_to_decision = undecided(case, found)
    for index_id in dict.fromkeys(indices):
        if index_id not in open_to_decision:
            raise Refused(f"{index_id} does not hold {case.company_name}, or has a decision on this case already.")
        ruling = Ruling(
            case=case,
            index_id=index_id,
            outcome=outcome,
            date=day,
            price=price,
            reason=reason.strip(),
            proposed_by=user,
        )
        if ruling.removes:
            ruling.rebalance = _removal_rebalance(ruling, [impact for impact in found if impact.index_id == index_id])
        ruling.save()
        audit.record(user, "case.proposed", case, f"Proposed: {str(ruling).lower()}. {ruling.reason}")
        rulings.append(ruling)
    return rulings


def _require_kept_from_joining(ruling: Ruling, joins_on: date) -> None:
    joins = f"{ruling.case.company_name} joins {ruling.index_id} on {joins_on}"
    if joins_on < ruling.date:
        raise InvalidInput(f"{joins}. Date its removal on or before that.")
    removal = Removal(index_id=ruling.index_id, company_id=ruling.case.company_id, effective_date=ruling.date)
    if ruling.bar_ends is None and not holding_barred(removal).filter(effective_date=joins_on).exists():
        attempts = Rebalance.objects.of_event(ruling.index_id, joins_on).filter(status__in=[*OPEN, Status.PUBLISHED])
        first = max(attempts.values_list("reference_date", flat=True))
        raise InvalidInput(
            f"{joins}, and that index has no bar on return. Date its removal from {first} to {joins_on}."
        )


def _removal_rebalance(ruling: Ruling, places: list[Impact]) -> Rebalance | None:
    """None where only a pro-forma holds the company, so that there is nothing to delete."""
    case, definition, prices = ruling.case, definition_of(ruling.index_id), price_span()
    held = next((place for place in places if place.pending_on is None), None)
    if held is None:
        _require_kept_from_joining(ruling, min(place.pending_on for place in places if place.pending_on))
        return None
    require_not_overtaken(definition.id, case.company_id, ruling.date)
    if ruling.price is not None and len(held.security_ids) > 1:
        raise InvalidInput(f"{definition.id} holds several lines of {case.company_name}, so one price cannot serve.")
    assert prices is not None
    event = removal_event(
        definition, ruling.date, business_days(definition.calendar).on_or_before(min(prices[1], ruling.date))
    )
    at_price = "" if ruling.price is None else f" at a price of {ruling.price:g}"
    bar = f", and cannot return before the reconstitution of {ruling.bar_ends}" if ruling.bar_ends else ""
    notice = (
        f"The index committee removes {case.company_name}{at_price}, following a Media and Stakeholder Analysis. "
        f"It is not replaced{bar}."
    )
    rebalance = preparing.create(
        ruling.proposed_by,
        definition,
        event,
        f"Case {case.pk}. {ruling.reason}",
        notice,
        companies={case.company_id: case.company_name},
    )
    Removal.objects.create(
        index_id=definition.id,
        company_id=case.company_id,
        effective_date=ruling.date,
        prices={} if ruling.price is None else dict.fromkeys(held.security_ids, ruling.price),
        rebalance=rebalance,
    )
    return rebalance


def _require_approvable(user: User, ruling: Ruling) -> None:
    require_role(user, Role.APPROVER, action="decide on a case")
    if ruling.state != State.PROPOSED:
        raise Refused(f"The decision for {ruling.index_id} is {ruling.state} already.")
    if ruling.rebalance is not None:
        permissions.require(
            user, "publish" if ruling.rebalance.status == Status.APPROVED else "approve", ruling.rebalance
        )
    elif user == ruling.proposed_by:
        raise NotAllowed("You proposed this decision, so someone else must approve it.")
    elif ruling.approvers.filter(pk=user.pk).exists():
        raise Refused("You have approved this decision already; it needs another approver.")


def refusal(user: User, ruling: Ruling) -> str:
    try:
        _require_approvable(user, ruling)
    except (NotAllowed, Refused) as error:
        return str(error)
    return ""


def _chosen(case: Case, ids: Iterable[int]) -> list[Ruling]:
    wanted = set(ids)
    rulings = list(case.rulings.filter(pk__in=wanted).select_related("rebalance").order_by("pk"))
    if not wanted or len(rulings) != len(wanted):
        raise InvalidInput("Choose at least one of this case's decisions.")
    return rulings


def approve(user: User, case: Case, result_hashes: Mapping[int, str], comment: str = "") -> None:
    """By ruling id, the hash of the result that the approver saw. With the quorum, a removal is published at once."""
    for ruling in _chosen(case, result_hashes):
        if ruling.rebalance:
            await_check(ruling.rebalance)
    with transaction.atomic():
        take_turn(f"case {case.pk}")
        for ruling in _chosen(case, result_hashes):
            _require_approvable(user, ruling)
            if ruling.removes:
                _require_still_removable(ruling)
            audit.record(user, "case.approved", case, f"Approved: {str(ruling).lower()}. {comment}".strip())
            if ruling.rebalance is None:
                _sign(user, ruling)
                continue
            rebalance, result_hash = ruling.rebalance, result_hashes[ruling.pk]
            if rebalance.status != Status.APPROVED:
                rebalance = deciding.approve(user, rebalance, result_hash, comment=comment)
            if rebalance.status == Status.APPROVED:
                publish(user, rebalance, result_hash)


def _require_still_removable(ruling: Ruling) -> None:
    """A rebalance may have taken effect since the proposal. The index's turn keeps the close from adding another."""
    take_turn(f"index {ruling.index_id}")
    case = ruling.case
    if ruling.rebalance is None and any(
        place.index_id == ruling.index_id and place.pending_on is None for place in impacts(case.company_id)
    ):
        raise Refused(
            f"{case.company_name} has joined {ruling.index_id} since this was proposed, so it has to be deleted. "
            "Reject this decision, and have the removal proposed again for a day after it joined."
        )
    require_not_overtaken(ruling.index_id, case.company_id, ruling.date)


def _sign(user: User, ruling: Ruling) -> None:
    ruling.approvers.add(user)
    if ruling.approvers.count() < settings.APPROVAL_QUORUM:
        return
    ruling.own_state = State.APPROVED
    ruling.save()
    if ruling.removes:
        removal = Removal.objects.create(
            index_id=ruling.index_id, company_id=ruling.case.company_id, effective_date=ruling.date
        )
        take_out_of_proformas(removal, ruling.proposed_by)


@transaction.atomic
def reject(user: User, case: Case, ruling_ids: Iterable[int], reason: str) -> None:
    require_role(user, Role.APPROVER, action="decide on a case")
    if not reason.strip():
        raise InvalidInput("A rejection needs a reason.")
    take_turn(f"case {case.pk}")
    for ruling in _chosen(case, ruling_ids):
        if ruling.state != State.PROPOSED:
            raise Refused(f"The decision for {ruling.index_id} is {ruling.state} already.")
        if ruling.rebalance:
            deciding.reject(user, ruling.rebalance, reason)
        ruling.own_state = State.REJECTED
        ruling.save()
        audit.record(user, "case.rejected", case, f"Rejected: {str(ruling).lower()}. {reason}")

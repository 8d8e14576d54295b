"""Keeping or removing a company, index by index: an analyst proposes, and a second person decides."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.controversies.impact import Impact, impacts
from indexapp.controversies.models import Case, Ruling
from indexapp.controversies.obstacles import other_removals
from indexapp.controversies.proposal import RulingProposal, proposal_of
from indexapp.controversies.removing import require_price, start_removal
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.distribution.proformas import publish
from indexapp.indices.catalogue import index_name
from indexapp.rebalances.leavers import take_removal_turn
from indexapp.rebalances.models import Status
from indexapp.rebalances.services import deciding, preparing
from indexapp.rebalances.services.freshness import await_check
from indexapp.rebalances.services.removals import take_out_of_proformas
from indexapp.signing.services import require_as_shown, require_second_person, sign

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
    """Any price is taken. Pages and the API first put `prices.question` to the person."""
    require_role(user, Role.ANALYST, action="propose a decision on a case")
    lock_until_commit(f"case {case.pk}")
    take_removal_turn(indices)
    if not reason.strip() or not indices:
        raise InvalidInput("A decision needs a reason and at least one index.")
    if price is not None and outcome != Ruling.Outcome.REMOVE:
        raise InvalidInput("A price belongs only to a removal.")
    require_price(price)
    found, rulings = impacts(case.company_id), []
    open_to_decision, others = undecided(case, found), other_removals(case, found)
    for index_id in dict.fromkeys(indices):
        if index_id not in open_to_decision:
            raise Refused(
                f"The {index_name(index_id)} does not hold {case.company_name}, or has a decision on this case already."
            )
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
            if index_id in others:
                raise Refused(others[index_id])
            ruling.rebalance = start_removal(ruling, [impact for impact in found if impact.index_id == index_id])
        ruling.save()
        record(user, "proposed", ruling, ruling.reason)
        rulings.append(ruling)
    return rulings


def record(user: User, done: str, ruling: Ruling, why: str = "") -> None:
    """Add to the case's history."""
    what, price = str(ruling), f", at {ruling.price_text}" if ruling.price is not None or ruling.corrects_price else ""
    summary = f"{done.capitalize()}: {what[:1].lower()}{what[1:]}{price}. {why}".strip()
    audit.record(user, f"case.{done}", ruling.case, summary, ruling=ruling.pk)


def _require_open(ruling: Ruling) -> None:
    if closed := RulingProposal(ruling).why_closed():
        raise Refused(closed)


def _awaits_publication(ruling: Ruling) -> bool:
    """Its quorum signed on the rebalance's own page, where publishing is a step of its own."""
    return ruling.rebalance is not None and ruling.rebalance.status == Status.APPROVED


def _require_decider(user: User, ruling: Ruling) -> None:
    require_role(user, Role.APPROVER, action="decide on a case")
    _require_open(ruling)
    if not _awaits_publication(ruling):
        proposal = proposal_of(ruling)
        require_second_person(user, proposal)
        if proposal.signatures().filter(approver=user).exists():
            raise Refused("You have approved this decision already; it needs another approver.")


def refusal(user: User, ruling: Ruling) -> str:
    """Why it does not wait for this person. A stale one still does, as they can reject it."""
    try:
        _require_decider(user, ruling)
    except (NotAllowed, Refused) as error:
        return str(error)
    return ""


def chosen(case: Case, ids: Iterable[int]) -> list[Ruling]:
    wanted = set(ids)
    rulings = list(case.rulings.filter(pk__in=wanted).select_related("rebalance").order_by("pk"))
    if not wanted or len(rulings) != len(wanted):
        raise InvalidInput("Choose at least one of this case's decisions.")
    return rulings


def approve(
    user: User,
    case: Case,
    result_hashes: Mapping[int, str],
    comment: str = "",
    *,
    shown: Collection[str] = (),
    stands: Mapping[int, str] | None = None,
) -> None:
    """By ruling id, the hash of the result that the approver saw. With the quorum, a removal is published at once.

    `stands` names the rulings that stand in spite of new data, each with the `checked_inputs` that were seen, if any.
    """
    require_role(user, Role.APPROVER, action="decide on a case")
    for ruling in chosen(case, result_hashes):
        if ruling.rebalance:
            await_check(ruling.rebalance)
    with transaction.atomic():
        lock_until_commit(f"case {case.pk}")
        # An index's lock keeps its close from making a ruling stale between the check and the signature.
        for index_id in sorted({each.index_id for each in chosen(case, result_hashes) if each.removes}):
            lock_until_commit(f"index {index_id}")
        for ruling in chosen(case, result_hashes):
            _require_decider(user, ruling)
            record(user, "approved", ruling, comment)
            if ruling.rebalance is None:
                _sign(user, ruling, shown, comment)
            else:
                _sign_rebalance(user, ruling, result_hashes[ruling.pk], shown, comment, (stands or {}).get(ruling.pk))


def _sign(user: User, ruling: Ruling, shown: Collection[str], comment: str) -> None:
    if not sign(user, RulingProposal(ruling), shown=shown, comment=comment):
        return
    ruling.own_state = State.APPROVED
    ruling.save()
    if ruling.removes:
        removal = ruling.removal
        removal.save()
        take_out_of_proformas(removal, ruling.proposed_by, ruling.case.company_name)


def _sign_rebalance(
    user: User, ruling: Ruling, result_hash: str, shown: Collection[str], comment: str, accepted: str | None
) -> None:
    rebalance, stands, checked = ruling.rebalance, accepted is not None, accepted or ""
    assert rebalance is not None
    require_as_shown(proposal_of(ruling), shown)
    if not _awaits_publication(ruling):
        rebalance = deciding.approve(
            user, rebalance, result_hash, comment=comment, accept_new_data=stands, checked_inputs=checked, shown=shown
        )
    if rebalance.status == Status.APPROVED:
        publish(user, rebalance, result_hash, accept_new_data=stands, checked_inputs=checked)


@transaction.atomic
def reject(user: User, case: Case, ruling_ids: Iterable[int], reason: str) -> None:
    require_role(user, Role.APPROVER, action="decide on a case")
    _end(user, case, ruling_ids, "rejected", reason)


@transaction.atomic
def withdraw(user: User, case: Case, ruling_ids: Iterable[int], reason: str) -> None:
    """Their indices are then open to a new proposal."""
    require_role(user, Role.ANALYST, action="withdraw a decision on a case")
    _end(user, case, ruling_ids, "withdrawn", reason)


def _end(user: User, case: Case, ruling_ids: Iterable[int], done: str, reason: str) -> None:
    if not reason.strip():
        raise InvalidInput(f"A {'rejection' if done == 'rejected' else 'withdrawal'} needs a reason.")
    lock_until_commit(f"case {case.pk}")
    for ruling in chosen(case, ruling_ids):
        _require_open(ruling)
        if ruling.rebalance:
            (deciding.reject if done == "rejected" else deciding.withdraw)(user, ruling.rebalance, reason)
        else:
            ruling.own_ending = f"{done.capitalize()} by {user}. {reason.strip()}"
        ruling.own_state = State.REJECTED
        ruling.save()
        record(user, done, ruling, reason)


@transaction.atomic
def recalculate(user: User, case: Case, ruling_ids: Iterable[int]) -> None:
    """On today's data. Each removal goes back to the approvers as soon as it has a result."""
    require_role(user, Role.ANALYST, action="recalculate a removal")
    lock_until_commit(f"case {case.pk}")
    for ruling in chosen(case, ruling_ids):
        _require_open(ruling)
        if ruling.rebalance is None:
            raise Refused(f"The decision for the {ruling.index_name} deletes nothing, so has nothing to calculate.")
        preparing.recalculate(user, ruling.rebalance)
        record(user, "recalculated", ruling)

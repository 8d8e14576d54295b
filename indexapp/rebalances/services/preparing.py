"""Starting a rebalance, and starting it again."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import enqueue
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import LiveIndex
from indexapp.indices.schedule import event_on, removal_event, special_event
from indexapp.rebalances.leavers import leaving_already, removals_under_way, required_companies, take_removal_turn
from indexapp.rebalances.models import OPEN, UNDER_REVIEW, Rebalance, Status
from indexapp.rebalances.permissions import locked
from indexapp.rebalances.upstream import dependants_of, upstream_rebalances
from methodologies import Definition, Event
from methodologies.host import listing

CALCULATE_JOB = "rebalances.calculate"
_MOST_NAMED = 3


def prepare(user: User, index_id: str, effective_date: date) -> Rebalance:
    """Start the event that the index's schedule has on that date."""
    require_role(user, Role.ANALYST, action="prepare a rebalance")
    definition = definition_of(index_id)
    return create(user, definition, event_on(definition, effective_date))


def prepare_special(user: User, index_id: str, reference_date: date, effective_date: date, reason: str) -> Rebalance:
    require_role(user, Role.ANALYST, action="prepare a rebalance")
    if not reason.strip():
        raise InvalidInput("A special rebalance needs a reason.")
    definition = definition_of(index_id)
    return create(user, definition, special_event(definition, reference_date, effective_date), reason.strip())


@transaction.atomic
def prepare_required_removal(user: User, index_id: str, effective_date: date) -> Rebalance:
    """Delete the constituents that the methodology removes between rebalances, as for an exceptional trading status."""
    require_role(user, Role.ANALYST, action="prepare a rebalance")
    definition, live = definition_of(index_id), LiveIndex.objects.filter(index_id=index_id).first()
    if live is None or not live.required_removals or live.last_day is None:
        raise Refused(f"No constituent of the {definition.name} has to be removed.")
    take_removal_turn([index_id])
    required, under_way = required_companies(live), removals_under_way([index_id])
    left = {company: lines for company, lines in required.items() if (index_id, company) not in under_way}
    for company, lines in required.items():
        # The engine deletes all that are required, so it would repeat a removal that is not published yet.
        other = under_way.get((index_id, company))
        if other is not None and (other.status != Status.PUBLISHED or not left):
            raise Refused(leaving_already(lines[0]["name"], other))
    notice = " ".join(f"{each['name']}: {each['reason']}" for lines in left.values() for each in lines)
    event = removal_event(definition, effective_date, live.last_day)
    names = {company: lines[0]["name"] for company, lines in left.items()}
    return create(user, definition, event, notice, notice, companies=names)


@transaction.atomic
def create(
    user: User | None,
    definition: Definition,
    event: Event,
    reason: str = "",
    client_notice: str = "",
    *,
    companies: Mapping[str, str] | None = None,
    corrects: Rebalance | None = None,
) -> Rebalance:
    """Whatever it rests on and nobody has started is started first. The caller has checked the person's role.

    `companies` has the name, by id, of each company that a removal is for.
    """
    companies = companies or {}
    _start_upstream(user, definition, event, reason)
    rebalance = Rebalance.objects.create(
        index_id=definition.id,
        index_name=definition.name,
        kind=event.kind.value,
        reference_date=event.reference_date,
        price_date=event.price_date,
        effective_date=event.effective_date,
        scheduled_date=event.effective_date,
        rules=list(event.rules),
        reason=reason,
        client_notice=client_notice,
        company_names=listing(companies.values(), most=_MOST_NAMED),
        company_ids=list(companies),
        corrects=corrects,
        prepared_by=user,
    )
    if user is not None:
        rebalance.preparers.add(user)
    audit.record(user, "rebalance.created", rebalance, f"Started the {rebalance}. {reason}".strip())
    return _queue(user, rebalance)


def _start_upstream(user: User | None, definition: Definition, event: Event, reason: str) -> None:
    for other in upstream_rebalances(definition, event):
        if other.rebalance is None:
            create(user, definition_of(other.index_id), other.event, reason)
        elif other.rebalance.status == Status.FAILED:
            _start_upstream(user, definition_of(other.index_id), other.event, reason)
            reopen(other.rebalance, "another index needs its result", user)


@transaction.atomic
def recalculate(user: User, rebalance: Rebalance) -> Rebalance:
    """On today's data. If the result is the same the rebalance keeps its place; if not, it is a draft again."""
    rebalance = locked(user, "recalculate", rebalance)
    _start_upstream(user, definition_of(rebalance.index_id), rebalance.event, rebalance.reason)
    audit.record(user, "rebalance.recalculation_requested", rebalance, "Asked for a recalculation.")
    return _queue(user, rebalance)


def reopen(rebalance: Rebalance, cause: str, user: User | None = None) -> None:
    """Something that it rests on has changed: void its approvals, and calculate it again as a draft."""
    for found in Rebalance.objects.filter(pk=rebalance.pk, status__in=[*OPEN, Status.FAILED]).select_for_update(
        no_key=True
    ):
        void_approvals(found, cause)
        audit.record(None, "rebalance.reopened", found, f"Calculating it again, because {cause}.")
        found.status = Status.DRAFT
        _queue(user, found)


def redirect(rebalance: Rebalance, cause: str) -> None:
    """It now rests on another event of some index: start that one if nobody has, and calculate this one again."""
    _start_upstream(None, definition_of(rebalance.index_id), rebalance.event, rebalance.reason)
    reopen(rebalance, cause)


def reopen_dependants(rebalance: Rebalance, what_happened: str) -> None:
    for dependant in dependants_of(rebalance):
        reopen(dependant, f"it rests on rebalance {rebalance.pk} of the {rebalance.index_name}, which {what_happened}")


def void_approvals(rebalance: Rebalance, cause: str) -> None:
    if names := [approval.approver.username for approval in rebalance.valid_approvals()]:
        summary = f"Voided the approval of {listing(names)}, because {cause}."
        audit.record(None, "rebalance.approval_voided", rebalance, summary)
        rebalance.round += 1


def _queue(user: User | None, rebalance: Rebalance) -> Rebalance:
    rebalance.status_before_calculation = rebalance.status if rebalance.status in UNDER_REVIEW else Status.DRAFT
    rebalance.job = enqueue(CALCULATE_JOB, f"Calculate the {rebalance}", user=user, rebalance=rebalance.pk)
    rebalance.status, rebalance.ending = Status.CALCULATING, ""
    rebalance.save()
    return rebalance

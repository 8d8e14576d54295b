"""The demo committee's work so far, done through the same services as real work."""

from datetime import date, timedelta

from indexapp.accounts.models import Role, User
from indexapp.controversies.cases import record_case
from indexapp.controversies.models import Case, Category
from indexapp.core.errors import Refused
from indexapp.core.jobs import Job, wait
from indexapp.distribution.proformas import publish
from indexapp.indices.catalogue import FLAGSHIP, definition_of
from indexapp.indices.schedule import business_days, events_between
from indexapp.rebalances.models import Rebalance, Status
from indexapp.rebalances.services import deciding, preparing
from methodologies import Definition, Event, EventKind

_NOTICE_DAYS = 8
_DRAFTED = (
    "sp500-growth-esg",
    "north-america-esg",
    "ipsa-esg-tilted",
    "b3-low-volatility",
    "global-clean-energy",
    "global-water",
)
_CASE_RANK = 12
_EVIDENCE = (
    "Demo: a fictional case. A storage dam failed at one of the company's sites, and the regulator has found that "
    "inspections were missed for three years. The company has accepted the findings."
)
_SPECIAL_REASON = "Demo: scores have been refreshed since the annual rebalance, and the committee applies them early."


def stage(today: date) -> None:
    """Publish the flagship's events since its last reconstitution, leave one waiting for approval, and open a case.

    It picks up where it stopped if the first start was interrupted.
    """
    analyst, approver = _first_with(Role.ANALYST), _first_with(Role.APPROVER)
    definition = definition_of(FLAGSHIP)
    _publish_history(analyst, approver, definition, today)
    waiting = _submitted(analyst, definition, _coming_event(definition, today))
    if not Case.objects.exists():
        assert waiting.run is not None
        staying = waiting.run.constituents().query("change == 'stays'").nlargest(_CASE_RANK, "weight")
        record_case(analyst, staying["company_id"].iloc[-1], Category.ENVIRONMENT, _EVIDENCE, today)


def start_drafts(today: date) -> None:
    """The latest reconstitution of a few other indices, to show caps, tilts, ranks and components."""
    analyst = _first_with(Role.ANALYST)
    for definition in map(definition_of, _DRAFTED):
        event = [event for event in events_between(definition, today - timedelta(400), today) if event.kind.adds][-1]
        preparing.prepare(analyst, definition.id, event.effective_date)


def _publish_history(analyst: User, approver: User, definition: Definition, today: date) -> None:
    past = events_between(definition, today - timedelta(800), today)
    start = max(at for at, event in enumerate(past) if event.kind.adds and (today - event.effective_date).days >= 45)
    for event in past[start:]:
        rebalance = _submitted(analyst, definition, event)
        if rebalance.status == Status.SUBMITTED:
            assert rebalance.run is not None
            rebalance = deciding.approve(approver, rebalance, rebalance.run.result_hash)
        if rebalance.status == Status.APPROVED:
            publish(approver, rebalance)


def _first_with(role: Role) -> User:
    person = User.objects.filter(roles__contains=[role.value], is_active=True).order_by("pk").first()
    if person is None:
        raise Refused(f"The demo needs a person with the {role} role.")
    return person


def _coming_event(definition: Definition, today: date) -> Event:
    """The reconstitution if its data is in; for the rest of the year, a special rebalance."""
    scheduled = events_between(definition, today + timedelta(1), today + timedelta(60))
    for event in scheduled:
        if event.kind.adds and event.price_date <= today:
            return event
    calendar = business_days(definition.calendar)
    reference, effective = calendar.on_or_before(today), calendar.after(today, _NOTICE_DAYS)
    if any(event.effective_date == effective for event in scheduled):
        effective = calendar.after(effective)
    return Event(EventKind.SPECIAL, reference, reference, effective)


def _submitted(analyst: User, definition: Definition, event: Event) -> Rebalance:
    earlier = Rebalance.objects.of_event(definition.id, event.effective_date)
    rebalance = earlier.exclude(status=Status.FAILED).first()
    if rebalance is None and event.kind is EventKind.SPECIAL:
        dates = (event.reference_date, event.effective_date)
        rebalance = preparing.prepare_special(analyst, definition.id, *dates, _SPECIAL_REASON)
    elif rebalance is None:
        rebalance = preparing.prepare(analyst, definition.id, event.effective_date)
    assert rebalance.job is not None
    if wait(rebalance.job).status == Job.Status.FAILED:
        raise Refused(f"The demo's {rebalance} failed. {rebalance.job.error}")
    rebalance.refresh_from_db()
    return deciding.submit(analyst, rebalance) if rebalance.status == Status.DRAFT else rebalance

"""What the home page lists: what waits for a person, what is due, and what has failed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst

from indexapp.accounts.models import User
from indexapp.calendars.endings import endings
from indexapp.calendars.models import ClosureChange
from indexapp.calendars.proposal import ClosureProposal
from indexapp.closes.board import open_holds
from indexapp.closes.currency_changes import CurrencyProposal
from indexapp.closes.gate import Report
from indexapp.closes.limit_changes import LimitProposal
from indexapp.closes.models import CurrencyChange, Hold, LimitChange
from indexapp.closes.releases import ReleaseProposal
from indexapp.controversies import rulings
from indexapp.controversies.models import Case
from indexapp.controversies.ruling_state import RulingState
from indexapp.core.models import Job
from indexapp.corrections.parts import by_case, parts
from indexapp.desk.timetable import occasions
from indexapp.distribution import announcements
from indexapp.distribution.models import AnnouncementDraft
from indexapp.indices.catalogue import definition_of, index_ids, index_name
from indexapp.indices.models import LiveIndex
from indexapp.indices.reviews import reviews_due
from indexapp.quality.dataset_status import late_datasets
from indexapp.rebalances.alerts import alerts, removals_due
from indexapp.rebalances.models import STANDING, UNDER_REVIEW, Rebalance, Status
from indexapp.rebalances.permissions import open_steps
from indexapp.rebalances.published import last_published
from indexapp.rebalances.services.preparing import CALCULATE_JOB
from indexapp.signing.changes import ChangeProposal
from indexapp.signing.models import ProposedChange
from indexapp.signing.proposal import Proposal
from indexapp.signing.services import awaiting_signature
from indexapp.volatility.models import VixFeed
from indexapp.whatifs.models import Status as WhatIfStatus
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.services.deciding import awaiting, rejected_for
from methodologies.host import counted, listing

_STEPS = {"submit": "Review and submit", "approve": "Review and approve", "publish": "Publish"}
_DUE_WITHIN, _FAILED_WITHIN = timedelta(45), timedelta(7)
_FAILED_JOBS_SHOWN = 5
_CHANGES: tuple[tuple[type[ChangeProposal[Any]], type[ProposedChange]], ...] = (
    (LimitProposal, LimitChange),
    (CurrencyProposal, CurrencyChange),
    (ClosureProposal, ClosureChange),
)
_Proposal = TypeVar("_Proposal", bound=Proposal)


@dataclass(frozen=True)
class Entry:
    title: str
    detail: str
    address: str
    action: str = ""
    state: str = ""


def waiting_for(user: User, holds: dict[str, Hold] | None = None) -> Iterator[Entry]:
    """An auditor, who decides nothing, gets what waits for the others."""
    watches = not (user.is_analyst or user.is_approver)
    if user.is_approver or watches:
        yield from _of_the_close(user, watches, open_holds() if holds is None else holds)
    for rebalance in (
        Rebalance.objects.with_run().filter(status__in=UNDER_REVIEW, ruling=None).order_by("effective_date", "pk")
    ):
        assert rebalance.run is not None
        summary = rebalance.run.summary
        changes = f"{summary['additions']:,} in, {summary['deletions']:,} out"
        detail = f"{capfirst(rebalance.event_name)}, effective {rebalance.effective_date}: {changes}"
        for action in ["Open"] if watches else [_STEPS[step] for step in open_steps(user, rebalance) & _STEPS.keys()]:
            yield Entry(rebalance.index_name, detail, rebalance.get_absolute_url(), action, rebalance.status)
    yield from _cases(user, watches)
    if user.is_approver or watches:
        yield from _proposals(user, watches)
    if user.is_analyst:
        yield from _rejected(user)
    if user.is_analyst or watches:
        for _, name, _ in removals_due():
            yield Entry(name, "A constituent must be removed between rebalances", reverse("rebalances"), "Open")


def _cases(user: User, watches: bool) -> Iterator[Entry]:
    for case in Case.objects.prefetch_related("rulings__rebalance").defer("evidence").order_by("pk"):
        decisions = case.rulings.all()
        proposed = [ruling for ruling in decisions if ruling.state == ruling.State.PROPOSED]
        if any(watches or not rulings.refusal(user, ruling) for ruling in proposed):
            yield Entry(
                str(case),
                f"{counted(len(proposed), 'decision')} proposed",
                case.get_absolute_url(),
                "Decide",
                "proposed",
            )
        elif user.is_analyst and any(_needs_analyst(RulingState(user, ruling, False)) for ruling in proposed):
            detail = "A proposed removal has failed or gone out of date"
            yield Entry(str(case), detail, case.get_absolute_url(), "Bring up to date", "open")
        elif (user.is_analyst or watches) and all(ruling.state == ruling.State.REJECTED for ruling in decisions):
            yield Entry(str(case), case.get_category_display(), case.get_absolute_url(), "Propose a decision", "open")


def _needs_analyst(state: RulingState) -> bool:
    return state.status in (Status.FAILED, Status.DRAFT) or bool(state.stale)


def _of_the_close(user: User, watches: bool, holds: dict[str, Hold]) -> Iterator[Entry]:
    """Releases, corrections and proposed changes: one entry for each cause, however many indices it touches."""
    releases: dict[object, list[Hold]] = {}
    for proposal in _for_signature(user, watches, map(ReleaseProposal, holds.values())):
        releases.setdefault((proposal.hold.date, *proposal.hold.causes), []).append(proposal.hold)
    for first, *others in releases.values():
        names = listing((index_name(hold.index_id) for hold in (first, *others)), most=2)
        detail = f"Held on {first.date}. {Report.recorded(first.report).reason}"
        yield Entry(names, detail, first.get_absolute_url(), "Review the day", "held")
    for case, own in by_case(_for_signature(user, watches, parts(brief=True, status="open"))).items():
        names = listing(dict.fromkeys(map(str, own)), most=2)
        yield Entry(f"{case}: {names}", case.cause, case.get_absolute_url(), "Decide", "open")
    for kind, model in _CHANGES:
        waiting = model._default_manager.filter(status=model.Status.WAITING).order_by("pk")
        for each in _for_signature(user, watches, map(kind, waiting)):
            yield Entry(str(each), each.change.reason, each.change.get_absolute_url(), "Review", "waiting")


def _for_signature(user: User, watches: bool, proposals: Iterable[_Proposal]) -> list[_Proposal]:
    return list(proposals) if watches else awaiting_signature(user, proposals)


def _proposals(user: User, watches: bool) -> Iterator[Entry]:
    for whatif in WhatIf.objects.filter(status=WhatIfStatus.SUBMITTED).order_by("pk") if watches else awaiting(user):
        detail = f"Proposed as a version from {whatif.effective}" if whatif.effective else "Proposed as a new index"
        yield Entry(whatif.title, detail, whatif.get_absolute_url(), "Review the definition", "submitted")
    waiting = AnnouncementDraft.objects.filter(state=AnnouncementDraft.State.WAITING).select_related("written_by")
    for draft in waiting.order_by("pk") if watches else announcements.awaiting(user):
        detail = f"An announcement to clients, by {draft.written_by}"
        yield Entry(draft.title, detail, draft.get_absolute_url(), "Review", "waiting")


def _rejected(user: User) -> Iterator[Entry]:
    for whatif in rejected_for(user):
        detail = f"Rejected by {whatif.rejected_by}: {whatif.rejection}"
        yield Entry(whatif.title, detail, whatif.get_absolute_url(), "Revise or discard", "rejected")
    for draft in announcements.rejected_for(user):
        detail = f"Rejected by {draft.decided_by}: {draft.reason}"
        yield Entry(draft.title, detail, draft.get_absolute_url(), "Write again or dismiss", "rejected")


def due(user: User) -> Iterator[Entry]:
    """What is overdue, calendars that end, the published indices' coming events, and methodology reviews."""
    today = timezone.localdate()
    for alert in alerts():
        if alert.is_overdue:
            address = alert.rebalance.get_absolute_url() if alert.rebalance else reverse("rebalances")
            yield Entry(
                alert.index_name, f"The {alert.label} was due on {alert.effective_date}", address, state="overdue"
            )
    for ending in endings():
        yield Entry(
            ending.title, ending.sentence, reverse("closures"), state="overdue" if ending.has_ended else "warning"
        )
    usable = set(index_ids())
    published = [definition_of(index_id) for index_id in last_published() if index_id in usable]
    for each in occasions(user, today, today + _DUE_WITHIN, published):
        if each.status not in STANDING:
            kind, effective = each.event.kind.label.capitalize(), each.event.effective_date
            detail = f"{kind}, effective {effective}; reference date {each.event.reference_date}"
            address = (
                each.rebalance.get_absolute_url() if each.rebalance else reverse("index", args=[each.definition.id])
            )
            yield Entry(each.definition.name, detail, address, state=each.status)
    for review in reviews_due():
        state = "overdue" if review.overdue else "scheduled"
        yield Entry(review.methodology, f"Its yearly review is due on {review.due}", review.url, state=state)


def failed() -> Iterator[Entry]:
    for index_id, reasons in LiveIndex.objects.exclude(waiting_reissues=[]).values_list("index_id", "waiting_reissues"):
        for reason in reasons:
            yield Entry(index_name(index_id), reason, reverse("close-index", args=[index_id]), state="held")
    for feed in VixFeed.objects.exclude(error=""):
        yield Entry(index_name(feed.index_id), feed.error, reverse("index", args=[feed.index_id]), state="held")
    for rebalance in Rebalance.objects.filter(status=Status.FAILED).defer("judgements").order_by("-pk"):
        yield Entry(str(rebalance), rebalance.ending, rebalance.get_absolute_url(), state="failed")
    jobs = Job.objects.filter(status=Job.Status.FAILED, finished_at__gte=timezone.now() - _FAILED_WITHIN)
    for job in jobs.exclude(kind=CALCULATE_JOB).defer("log").order_by("-pk")[:_FAILED_JOBS_SHOWN]:
        yield Entry(job.title, job.error, reverse("job", args=[job.pk]), state="failed")


def late_data() -> Iterator[Entry]:
    for dataset in late_datasets():
        detail = f"The last is dated {dataset.last}; the next is {counted(dataset.days_late, 'day')} late"
        yield Entry(dataset.title, detail, reverse("datasets"), state="late")

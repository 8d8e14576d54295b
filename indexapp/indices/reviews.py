"""Each methodology's yearly review."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput
from indexapp.core.models import AuditEvent
from indexapp.indices.catalogue import all_definitions, definition_of
from indexapp.indices.installation import installation
from indexapp.indices.models import MethodologyReview
from methodologies import volatility_definition, volatility_ids
from methodologies.host import definition_hash

NOTICE_DAYS = 60


@dataclass(frozen=True)
class ReviewDue:
    methodology: str
    index_ids: list[str]
    last: MethodologyReview | None
    due: date

    @property
    def overdue(self) -> bool:
        return self.due < timezone.localdate()

    @property
    def near(self) -> bool:
        return self.due <= timezone.localdate() + timedelta(NOTICE_DAYS)

    @property
    def url(self) -> str:
        return reverse("reviews")


def review_dates() -> list[ReviewDue]:
    """One for each methodology, soonest first.

    A review is due a year after the last. With none, the year runs from the approval of an own index, or else from the
    instance's first audit event.
    """
    covered: dict[str, list[str]] = {}
    for definition in all_definitions():
        covered.setdefault(definition.methodology.title, []).append(definition.id)
    for index_id in volatility_ids():
        covered.setdefault(volatility_definition(index_id).methodology.title, []).append(index_id)
    latest = {each.methodology: each for each in MethodologyReview.objects.select_related("by").order_by("date", "pk")}
    began, found = (
        AuditEvent.objects.order_by("pk").values_list("at", flat=True).first() or timezone.now(),
        installation(),
    )
    dates = []
    for title, ids in covered.items():
        since = min(found.records[each][0].adopted_at if found.is_own(each) else began for each in ids).date()
        last = latest.get(title)
        dates.append(ReviewDue(title, ids, last, _a_year_after(last.date if last else since)))
    return sorted(dates, key=lambda entry: (entry.due, entry.methodology))


def reviews_due() -> list[ReviewDue]:
    """Those that are overdue, or due within `NOTICE_DAYS`."""
    return [entry for entry in review_dates() if entry.near]


def _a_year_after(day: date) -> date:
    return day.replace(year=day.year + 1, day=28 if (day.month, day.day) == (2, 29) else day.day)


@transaction.atomic
def record_review(user: User, methodology: str, day: date, conclusion: str) -> MethodologyReview:
    require_role(user, Role.APPROVER, action="record a methodology review")
    entry = next((each for each in review_dates() if each.methodology == methodology), None)
    if entry is None:
        raise InvalidInput(f"No index has the methodology {methodology!r}.")
    if day > timezone.localdate():
        raise InvalidInput(f"A review is recorded once it has taken place; {day} is still to come.")
    if not conclusion.strip():
        raise InvalidInput("A review needs a conclusion.")
    hashes = {each: definition_hash(definition_of(each)) for each in entry.index_ids if each not in volatility_ids()}
    review = MethodologyReview.objects.create(
        methodology=methodology, date=day, conclusion=conclusion.strip(), definition_hashes=hashes, by=user
    )
    audit.record(user, "methodology.reviewed", review, f"Reviewed the {methodology} on {day}. {review.conclusion}")
    return review

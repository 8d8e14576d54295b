"""Recording cases, one at a time or from a file."""

from datetime import date

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.controversies.models import Case, Category
from indexapp.core import audit, far_dates
from indexapp.core.errors import InvalidInput
from indexapp.marketdata.models.securities import Security
from indexapp.marketdata.repeats import current_securities
from methodologies.host import Column, Dataset, Kind, listing, read_table, validate

CASES = Dataset(
    "cases",
    "MSA cases",
    (
        Column("company_id"),
        Column("category", choices=tuple(Category.values)),
        Column("evidence"),
        Column("date", Kind.DATE, optional=True),
    ),
    record=("company_id", "category", "evidence", "date"),
)


def companies(condition: Q) -> QuerySet[Security]:
    """One row for each company that has a matching securities row: its latest."""
    latest_first = ("company_id", F("date").desc(nulls_last=True), "-file_id", "security_id")
    return current_securities().filter(condition).order_by(*latest_first).distinct("company_id")


def find_company(text: str) -> Security:
    """By company id, or else by a security's id, ISIN, ticker or name."""
    for field in ("company_id", "security_id", "isin", "ticker__iexact", "name__iexact"):
        found = list(companies(Q(**{field: text}))) if text else []
        if len(found) > 1:
            named = listing((f"{each.company_id} ({each.name})" for each in found), "or", most=5)
            raise InvalidInput(f"{text!r} could be {named}. Give the company id.")
        if found:
            return found[0]
    raise InvalidInput(f"No company has the id, ISIN, ticker or name {text!r}.")


@transaction.atomic
def record_case(user: User, company: str, category: str, evidence: str, raised_on: date | None = None) -> Case:
    require_role(user, Role.ANALYST, action="record a case")
    if not evidence.strip():
        raise InvalidInput("A case needs evidence.")
    found = find_company(company.strip())
    case = Case.objects.create(
        company_id=found.company_id,
        company_name=found.name,
        category=category,
        evidence=evidence.strip(),
        raised_on=raised_on or timezone.localdate(),
        recorded_by=user,
    )
    audit.record(user, "case.recorded", case, f"Recorded a case of {case.company_name}: {case.get_category_display()}.")
    return case


@transaction.atomic
def import_cases(user: User, filename: str, content: bytes, *, allow_far_dates: bool = True) -> tuple[list[Case], int]:
    """All of them or none. Returns the new cases, and how many were on record already."""
    require_role(user, Role.ANALYST, action="record a case")
    rows, cases = validate(CASES, read_table(filename, content, CASES.names), filename).rows, []
    days = [day.date() if day == day else None for day in rows["date"]]
    for number, company, category, evidence, day in zip(
        rows["row"], rows["company_id"], rows["category"], rows["evidence"], days, strict=True
    ):
        if day and not allow_far_dates and (far := far_dates.distance(day)):
            raise InvalidInput(f"{filename}, row {number}: {far} Correct it, or confirm that you mean it.")
        try:
            company_id = find_company(company).company_id
        except InvalidInput as error:
            raise InvalidInput(f"{filename}, row {number}: {error}") from None
        if not Case.objects.filter(company_id=company_id, category=category, evidence=evidence).exists():
            cases.append(record_case(user, company_id, category, evidence, day))
    return cases, len(rows) - len(cases)

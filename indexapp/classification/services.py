from collections.abc import Mapping, Sequence
from datetime import date

import pandas as pd
from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.classification.models import Judgement
from indexapp.classification.questions import Question, questions
from indexapp.core import audit
from indexapp.core.errors import InvalidInput
from indexapp.core.frames import pack
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import Job
from indexapp.core.versions import Version
from indexapp.marketdata.services import queue_import
from methodologies.host import listing


def version_of(asked: Sequence[Question]) -> Version:
    """One company's decisions as they stand. A company is no stored record, so its last judgement stands for it."""
    last = Judgement.objects.filter(company_id=asked[0].company_id).order_by("pk").last()
    fields = {question.title: question.label(question.value) for question in asked}
    return Version(last or Judgement(pk=0), fields)


@transaction.atomic
def classify(
    user: User, company_id: str, values: Mapping[str, str], reason: str, *, version: str = ""
) -> list[Judgement]:
    """`values` is by designation name, and an empty one goes back to undecided. `version` is that of the form.

    Whoever judges a candidate has helped to prepare the rebalances that ask.
    """
    require_role(user, Role.ANALYST, action="classify a company")
    lock_until_commit(f"classification of {company_id}")
    asked = {question.name: question for question in questions() if question.company_id == company_id}
    if asked:
        version_of(list(asked.values())).require(version)
    if not reason.strip() or not values:
        raise InvalidInput("A classification needs a decision that differs from the present one, and a reason.")
    for name, value in values.items():
        if name not in asked:
            raise InvalidInput(f"No open rebalance asks for the {name} of {company_id!r}.")
        if not value and asked[name].undecided:
            raise InvalidInput(f"{asked[name].title} is undecided already.")
        if value and value not in asked[name].choices:
            raise InvalidInput(f"{asked[name].title} can be {listing(asked[name].choices, 'or')}, not {value!r}.")
    # The engine reads a blank value as no decision, and it hides every earlier row.
    decided = [(asked[name], day, value) for name, value in values.items() for day in sorted(asked[name].days)]
    rows = [
        {"date": str(day), "company_id": company_id, "name": each.name, "value": value} for each, day, value in decided
    ]
    title = f"the classification of {decided[0][0].company_name}"
    job = queue_import(user, title, [("designations.parquet", pack(pd.DataFrame(rows)))])
    return [_record(user, job, question, day, value, reason.strip()) for question, day, value in decided]


def _record(user: User, job: Job, question: Question, day: date, value: str, reason: str) -> Judgement:
    judgement = Judgement.objects.create(
        company_id=question.company_id, name=question.name, value=value, holds_from=day, reason=reason, by=user, job=job
    )
    change = f"“{question.label(value)}” from {day}, in place of “{question.label(question.value)}”"
    audit.record(
        user, "company.classified", judgement, f"{question.title} of {question.company_name}: {change}. {reason}"
    )
    for rebalance in question.rebalances:
        rebalance.preparers.add(user)
    return judgement

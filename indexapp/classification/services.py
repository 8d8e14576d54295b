from collections.abc import Mapping

import pandas as pd
from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.classification.models import Judgement
from indexapp.classification.questions import questions
from indexapp.core import audit
from indexapp.core.errors import InvalidInput
from indexapp.core.frames import pack
from indexapp.marketdata.services import queue_import
from methodologies.phrases import listing


@transaction.atomic
def classify(user: User, company_id: str, values: Mapping[str, str], reason: str) -> list[Judgement]:
    """`values` is by designation name. Whoever judges a candidate has helped to prepare the rebalances that ask."""
    require_role(user, Role.ANALYST, action="classify a company")
    if not reason.strip() or not values:
        raise InvalidInput("A classification needs a decision and a reason.")
    asked = {question.name: question for question in questions() if question.company_id == company_id}
    for name, value in values.items():
        if name not in asked:
            raise InvalidInput(f"No open rebalance asks for the {name} of {company_id!r}.")
        if value not in asked[name].choices:
            raise InvalidInput(f"{asked[name].title} can be {listing(asked[name].choices, 'or')}, not {value!r}.")
    rows = [
        {"date": str(asked[name].as_of), "company_id": company_id, "name": name, "value": value}
        for name, value in values.items()
    ]
    job = queue_import(
        user, f"the classification of {company_id}", [("designations.parquet", pack(pd.DataFrame(rows)))]
    )
    made = []
    for name, value in values.items():
        question = asked[name]
        judgement = Judgement.objects.create(
            company_id=company_id,
            name=name,
            value=value,
            holds_from=question.as_of,
            reason=reason.strip(),
            by=user,
            job=job,
        )
        summary = f"{question.title} of {question.company_name}: {question.choices[value]}. {judgement.reason}"
        audit.record(user, "company.classified", judgement, summary)
        for rebalance in question.rebalances:
            rebalance.preparers.add(user)
        made.append(judgement)
    return made

"""The names of stored things as database expressions, so that lists can show, sort and search them."""

import json
import re
from collections.abc import Mapping

from django.db import models
from django.db.models import Expression, F, Func, Model, Subquery, TextField, Value
from django.db.models.functions import Cast, Coalesce, Concat

from indexapp.accounts.models import Organisation, User
from indexapp.closes.models import Correction, CurrencyChange, FileCorrection, Hold, LimitChange, ProformaCorrection
from indexapp.controversies.models import Case
from indexapp.core.models import Job
from indexapp.corrections.models import CorrectionCase
from indexapp.distribution.models import Announcement, AnnouncementDraft
from indexapp.indices.catalogue import all_definitions
from indexapp.marketdata.models import Delivery, Import
from indexapp.rebalances.models import EVENT_KINDS, Rebalance
from indexapp.volatility.models import VixCorrection
from indexapp.whatifs.models import WhatIf
from methodologies import volatility_definition, volatility_ids

Part = str | F | Expression | Subquery
CORRECTION_PARTS: tuple[type[Model], ...] = (Correction, FileCorrection, ProformaCorrection, VixCorrection)
# Not part of a file's name or a path. An id with no hyphen could be a plain word.
_INDEX_ID = re.compile(r"(?<![\w./-])[a-z0-9]+(?:-[a-z0-9]+)+(?![\w/-]|\.\w)")


def index_names() -> dict[str, str]:
    """By id, for all indices at once."""
    equities = {each.id: each.name for each in all_definitions()}
    return equities | {index_id: volatility_definition(index_id).name for index_id in volatility_ids()}


def with_index_names(text: str, indices: Mapping[str, str]) -> str:
    """For stored sentences that name an index by its id."""
    return _INDEX_ID.sub(lambda found: indices.get(found[0], found[0]), text)


def joined(*parts: Part) -> Expression:
    """Plain strings stand as they are."""
    texts = (Value(part) if isinstance(part, str) else Cast(part, TextField()) for part in parts)
    return Concat(*texts, Value(""), output_field=TextField())


def looked_up(field: str, labels: Mapping[str, str]) -> Expression:
    """The label of the field's value, or else the value."""
    table = Func(Value(json.dumps(dict(labels))), template="%(expressions)s::jsonb")
    label = Func(table, F(field), arg_joiner=" ->> ", template="(%(expressions)s)", output_field=TextField())
    return Coalesce(label, F(field), output_field=TextField())


def record_names(indices: Mapping[str, str]) -> dict[type[Model], Expression]:
    """As each record's own page names it."""
    corrected = models.Case(models.When(corrects=None, then=Value("")), default=Value("corrected "))
    link = models.Case(
        models.When(company_names="", then=Value(" of ")),
        default=joined(" of ", F("company_names"), " on "),
        output_field=TextField(),
    )
    event = joined(corrected, looked_up("kind", dict(EVENT_KINDS)), link, F("effective_date"))
    return {
        Rebalance: joined(F("index_name"), ", ", event),
        Case: joined("Case ", F("pk"), ": ", F("company_name")),
        WhatIf: joined("What-if ", F("pk"), ": ", F("title")),
        Import: joined("Import ", F("pk"), ": ", F("title")),
        Delivery: joined("Upload ", F("pk"), ": ", F("title")),
        Hold: joined(looked_up("index_id", indices), ", ", F("date")),
        LimitChange: joined("New limits for the ", looked_up("index_id", indices)),
        CurrencyChange: joined("Levels in ", F("currency"), " for the ", looked_up("index_id", indices)),
        CorrectionCase: joined("Correction ", F("pk")),
        **dict.fromkeys(CORRECTION_PARTS, joined("Correction ", F("case"), " of the ", looked_up("index_id", indices))),
        Announcement: joined(F("title")),
        AnnouncementDraft: joined(F("title")),
        Job: joined("Job ", F("pk"), ": ", F("title")),
        User: joined(F("username")),
        Organisation: joined(F("name")),
    }

"""Audit events in an analyst's words. The log itself keeps what was recorded."""

from collections.abc import Mapping
from typing import Any

from django.apps import apps
from django.db.models import BigIntegerField, Case, Expression, F, OuterRef, Q, Subquery, TextField, When
from django.db.models.functions import Cast, Coalesce
from django.urls import reverse

from indexapp.core.tables import cells
from indexapp.core.tables.definition import Row
from indexapp.desk.names import joined, looked_up, record_names

_PAGES = {
    "rebalances.rebalance": "rebalance-record",
    "marketdata.import": "import",
    "marketdata.delivery": "delivery",
    "core.job": "job",
    "controversies.case": "case",
    "corrections.correctioncase": "correction-case",
    "calendars.closurechange": "closure",
    "closes.correction": "correction",
    "indices.liveindex": "index",
    "volatility.vixfeed": "index",
    "whatifs.whatif": "whatif",
    "distribution.announcementdraft": "announcement-draft",
    "quality.finding": "finding",
}
_KEYED_BY_INDEX = ("indices.liveindex", "volatility.vixfeed")
_WORDS = {
    "vix": "VIX",
    "whatif": "what-if",
    "backtest": "back-test",
    "email": "e-mail",
    "vixcorrection": "VIX correction",
    "storeddefinition": "definition",
    "methodologyreview": "yearly review",
    "evidencepack": "evidence pack",
    "closurechange": "change of calendar",
    "limitchange": "change of limits",
    "currencychange": "new currency",
    "filecorrection": "correction of a file",
    "proformacorrection": "pro-forma correction",
    "judgement": "classification",
}


def subject_page(row: Row) -> str:
    return reverse(_PAGES[row["subject_type"]], args=[row["subject_id"]]) if row["subject_type"] in _PAGES else ""


def in_words(code: str) -> str:
    """Of an action such as `whatif.proposal_ended`, or the name of a detail."""
    return cells.words(" ".join(_WORDS.get(word, word) for word in code.replace(".", " ").replace("_", " ").split()))


def subject_name(indices: Mapping[str, str]) -> Expression:
    """A subject with no name of its own has its kind and number."""
    number = Cast(OuterRef("subject_id"), BigIntegerField())
    named = Case(
        When(subject_type__in=_KEYED_BY_INDEX, then=looked_up("subject_id", indices)),
        *(
            When(
                Q(subject_type=model._meta.label_lower, subject_id__regex="^[0-9]{1,18}$"),
                then=Subquery(model._base_manager.filter(pk=number).order_by().values_list(name)),
            )
            for model, name in record_names(indices).items()
        ),
        output_field=TextField(),
    )
    kinds = {model._meta.label_lower: in_words(model._meta.model_name or "") for model in apps.get_models()}
    plain = Case(
        When(subject_type="", then=F("subject_type")),
        default=joined(looked_up("subject_type", kinds), " ", F("subject_id")),
    )
    return Coalesce(named, plain, output_field=TextField())


def detail_text(value: Any, indices: Mapping[str, str]) -> str:
    """Any JSON value, without its brackets and quotes."""
    if isinstance(value, dict):
        return "; ".join(f"{name}: {detail_text(each, indices)}" for name, each in value.items()) or "None"
    if isinstance(value, list):
        return ", ".join(detail_text(each, indices) for each in value) or "None"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return indices.get(value, value) if isinstance(value, str) else str(value)

"""Reading a live index's published levels and divisor log."""

import math
from datetime import date
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import Any

import pandas as pd
from django.db.models import Count, F, JSONField, Max, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.fields.json import KeyTransform
from django.db.models.functions import JSONObject

from indexapp.indices.extracts import FIGURES
from indexapp.indices.models import DailyClose

LOG_COLUMNS = [
    *("date", "currency", "cause", "security_id", "description"),
    *("value_before", "value_after", "divisor_before", "divisor_after"),
]
_CHANGES_IN = "jsonb_path_query_array(changes, '$[*] ? (@.currency == $c)', jsonb_build_object('c', %s::text))"
_figures_of = itemgetter(*FIGURES)


def closes(index_id: str, *, first_revision: bool = False) -> QuerySet[DailyClose]:
    """One for each day, oldest first: as last restated, or as first published."""
    order = "revision" if first_revision else "-revision"
    return DailyClose.objects.filter(index_id=index_id).order_by("date", order).distinct("date")


def published_levels(index_id: str, currency: str | None = None, *, first_revision: bool = False) -> pd.DataFrame:
    """`date, currency, pr, tr, ntr, divisor, revision`, in one currency or in all."""
    wanted = JSONObject(**{currency: KeyTransform(currency, "levels")}) if currency else F("levels")
    days = closes(index_id, first_revision=first_revision).values_list("date", "revision", wanted)
    rows = [
        (day, name, *_figures_of(figures), revision)
        for day, revision, levels in days
        for name, figures in levels.items()
        if figures
    ]
    types = {"date": "datetime64[s]", "currency": "str", **dict.fromkeys(FIGURES, "float64"), "revision": "int64"}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def published_log(index_id: str, currency: str, first: date | None = None, last: date | None = None) -> pd.DataFrame:
    """Where a correction was not restated, the divisor moves with no event; that gets a row too."""
    newest = DailyClose.objects.filter(index_id=index_id).aggregate(Count("pk"), Max("published_at"))
    return _log(index_id, currency, first, last, tuple(newest.values())).copy(deep=False)


@lru_cache(maxsize=2)
def _log(index_id: str, currency: str, first: date | None, last: date | None, _stamp: object) -> pd.DataFrame:
    """Kept for whoever pages through it, until another close is published."""
    wanted = closes(index_id).filter(date__lte=last or date.max)
    if first:
        # The close before the period gives the divisor that its first day starts from.
        earlier = DailyClose.objects.filter(index_id=index_id, date__lt=first, levels__has_key=currency)
        wanted = wanted.filter(date__gte=earlier.order_by("-date").values_list("date", flat=True).first() or first)
    in_currency = RawSQL(_CHANGES_IN, [currency], output_field=JSONField())
    days = [day for day in wanted.values("date", "levels", own=in_currency) if currency in day["levels"]]
    rows: list[dict[str, Any]] = []
    for previous, day in pairwise(days):
        changes = [{**change, "date": day["date"]} for change in day["own"]]
        left = previous["levels"][currency]["divisor"]
        found = changes[0]["divisor_before"] if changes else day["levels"][currency]["divisor"]
        if not math.isclose(left, found, rel_tol=1e-9):
            description = "The index carries on from corrected data; earlier levels have not been restated."
            described = {"cause": "correction", "security_id": "", "description": description}
            rows.append(
                {"date": day["date"], "currency": currency, **described, "divisor_before": left, "divisor_after": found}
            )
        rows += changes
    return pd.DataFrame(rows, columns=LOG_COLUMNS).astype({"date": "datetime64[s]"})

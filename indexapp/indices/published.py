"""Reading a live index's published levels and divisor log."""

import math
from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import Exists, F, JSONField, Max, Min, OuterRef, QuerySet, Subquery
from django.db.models.expressions import RawSQL
from django.db.models.fields.json import KeyTransform
from django.db.models.functions import JSONObject

from indexapp.core.blobs import sent_as_bytes
from indexapp.core.frames import pack, unpack
from indexapp.indices.extracts import FIGURES
from indexapp.indices.models import DailyClose, GatheredLog

_LOG_TYPES = {
    "date": "datetime64[s]",
    **dict.fromkeys(("currency", "cause", "security_id", "description"), "str"),
    **dict.fromkeys(("value_before", "value_after", "divisor_before", "divisor_after"), "float64"),
}
LOG_COLUMNS = list(_LOG_TYPES)
# Writing a whole log again each day would slow the close, and so few days are quickly read from their closes.
CLOSES_BETWEEN_GATHERINGS = 20
_CHANGES_IN = "jsonb_path_query_array(changes, '$[*] ? (@.currency == $c)', jsonb_build_object('c', %s::text))"
_figures_of = itemgetter(*FIGURES)


def closes(index_id: str, *, first_revision: bool = False) -> QuerySet[DailyClose]:
    """One for each day, oldest first: as last restated, or as first published."""
    order = "revision" if first_revision else "-revision"
    return DailyClose.objects.filter(index_id=index_id).order_by("date", order).distinct("date")


def last_published_day(index_id: str) -> date | None:
    """Days that have been retracted since do not count."""
    own = DailyClose.objects.filter(index_id=index_id)
    later = own.filter(date=OuterRef("date"), revision__gt=OuterRef("revision"))
    return own.exclude(levels={}).filter(~Exists(later)).order_by("-date").values_list("date", flat=True).first()


def first_currencies(index_id: str) -> list[str]:
    """Those in which the index was first published; none if it has not been."""
    return _currencies_of(index_id, "pk")


def published_currencies(index_id: str) -> list[str]:
    """With any that have been added since."""
    return _currencies_of(index_id, "-date", "-revision")


def _currencies_of(index_id: str, *order: str) -> list[str]:
    own = DailyClose.objects.filter(index_id=index_id).exclude(levels={})
    return list(own.order_by(*order).values_list("levels", flat=True).first() or ())


def first_day_in(index_id: str, currency: str) -> date | None:
    own = DailyClose.objects.filter(index_id=index_id, levels__has_key=currency)
    return own.order_by("date").values_list("date", flat=True).first()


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
    gathered = _gathered(index_id).filter(currency=currency).values_list("rows", "outdated_from").first()
    if gathered is None or (first and gathered[1] and first >= gathered[1]):
        return _log_from_closes(index_id, currency, first, last)
    rows, outdated_from = unpack(gathered[0]).astype(_LOG_TYPES), gathered[1]
    if outdated_from:
        later = _log_from_closes(index_id, currency, outdated_from, last)
        rows = pd.concat([rows.iloc[: rows["date"].searchsorted(np.datetime64(outdated_from))], later])
    days = rows["date"].to_numpy("datetime64[D]")
    start, end = days.searchsorted(np.datetime64(first or date.min)), np.datetime64(last or date.max)
    return rows.iloc[start : days.searchsorted(end, "right")].reset_index(drop=True)


def gather_log(index_id: str, currencies: Iterable[str]) -> None:
    """Once enough closes are new. The caller has the index's lock, so no close of a lower number can still arrive."""
    own = DailyClose.objects.filter(index_id=index_id)
    outdated = dict(_gathered(index_id).values_list("currency", "outdated_from"))
    for currency in currencies:
        since = outdated.get(currency, date.min)
        if since and own.filter(date__gte=since).count() >= CLOSES_BETWEEN_GATHERINGS:
            rows, newest = pack(published_log(index_id, currency)), own.aggregate(pk=Max("pk"))["pk"]
            with sent_as_bytes():
                GatheredLog.objects.update_or_create(
                    {"rows": rows, "last_close_id": newest}, index_id=index_id, currency=currency
                )


def _gathered(index_id: str) -> QuerySet[Any]:
    """Each with `outdated_from`: the earliest day that has been published or restated since, if any."""
    newer = DailyClose.objects.filter(index_id=index_id, pk__gt=OuterRef("last_close_id"))
    earliest = Subquery(newer.values("index_id").annotate(day=Min("date")).values("day"))
    return GatheredLog.objects.filter(index_id=index_id).annotate(outdated_from=earliest)


def _log_from_closes(index_id: str, currency: str, first: date | None, last: date | None) -> pd.DataFrame:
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
    return pd.DataFrame(rows, columns=LOG_COLUMNS).astype(_LOG_TYPES)

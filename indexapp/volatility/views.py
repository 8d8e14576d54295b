"""A volatility index's series, the strips behind any value, and its rules."""

import math
from datetime import datetime, time
from typing import Any

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.forms import DayForm
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.corrections import views as correction_views
from indexapp.marketdata.models import Import
from indexapp.volatility import charts, series
from indexapp.volatility.corrections import VixPart
from indexapp.volatility.inputs import explanation
from indexapp.volatility.models import RETRACTED, VixCorrection, VixFeed, VixValue
from methodologies import DataError, VixExplanation, VolatilityDefinition
from methodologies.host import reach

_MINUTES_A_DAY = 1440


def _snapshots(name: str, explained: bool) -> Table:
    columns = (
        Column(
            "time",
            "Time",
            lambda time: time[11:19],
            search=True,
            link=lambda row: reverse("vix-value", args=[row["id"]]) if explained else "",
        ),
        Column("vix", "VIX", cells.decimal, numeric=True),
        Column("status", "Status", cells.badge),
        Column("reason", "Reason", search=True, wide=True),
        Column("revision", "Revision", numeric=True),
    )
    return Table(
        name, ("snapshot", "snapshots"), columns, "-time", (Filter("status", "Status", cells.words),), also=("id",)
    )


def _figure(key: str, label: str, places: int = 2) -> Column:
    return Column(key, label, lambda value: cells.decimal(value, places), numeric=True)


_STRIKES = (
    Column("term", "Term", cells.words),
    _figure("strike", "Strike"),
    Column("side", "Side", cells.words),
    *(_figure(key, cells.words(key)) for key in ("put_bid", "put_ask", "call_bid", "call_ask", "mid", "interval")),
    _figure("contribution", "Contribution", 9),
    Column("reason", "Why it is dropped", search=True),
    Column("put_source", "Put", export_only=True),
    Column("call_source", "Call", export_only=True),
)


def overview(request: HttpRequest, index_id: str) -> HttpResponse:
    user = signed_in(request)
    definition = series.visible(user, index_id)
    daily = series.values(definition, None, None, intraday=False)
    context: dict[str, object] = {"index": definition}
    if user.is_committee:
        feed = VixFeed.objects.filter(index_id=index_id).first()
        correction = VixCorrection.objects.filter(index_id=index_id, status="open").select_related("case").first()
        context |= {"feed": feed, "part": correction and VixPart(correction)}
        context["early"] = Import.objects.filter(pk__in=feed.early if feed else [], withdrawal=None).order_by("pk")
    if daily.empty:
        return render(request, "volatility/overview.html", context)
    form = DayForm(request.GET)
    day = (form.is_valid() and form.cleaned_data["date"]) or daily["date"].iloc[-1]
    intraday = series.values(definition, day, day, intraday=True)
    offset = datetime.combine(day, time(12), definition.zone).strftime("%z")
    context |= {
        "day": day,
        "kept": {"date": str(day)},
        "latest": daily.iloc[-1].to_dict(),
        "change": daily["vix"].diff().iloc[-1],
        "low": intraday["vix"].min(),
        "high": intraday["vix"].max(),
        "charts": [
            charts.series_chart(f"Intraday, {day}", intraday, "time", f"Local time, UTC{offset[:3]}:{offset[3:]}"),
            charts.series_chart("Daily closes", daily, "date", ""),
        ],
    }
    return render_table(
        request,
        "volatility/overview.html",
        context,
        _snapshots(f"{index_id}_{day:%Y%m%d}", user.is_committee),
        intraday,
    )


def rules(request: HttpRequest, index_id: str) -> HttpResponse:
    return render(request, "volatility/rules.html", {"index": series.visible(signed_in(request), index_id)})


def _blend(definition: VolatilityDefinition, explained: VixExplanation) -> dict[str, object] | None:
    """The last step, from the two terms' variances to the value."""
    if math.isnan(explained.vix):
        return None
    terms = explained.terms.assign(days=explained.terms["minutes"] / _MINUTES_A_DAY)
    return {
        "terms": terms.to_dict("records"),
        "days": definition.term.days,
        "variance": (explained.vix / 100) ** 2,
        "vix": explained.vix,
    }


def _rule_correction(definition: VolatilityDefinition, value: VixValue) -> dict[str, Any]:
    """The corrections of the rules that can be behind it, and the committee's case once it has been raised."""
    own = VixCorrection.objects.filter(index_id=value.index_id).select_related("case").order_by("-pk")
    for correction in own:
        if value.time in (datetime.fromisoformat(each["time"]) for each in correction.values):
            return {"case": correction.case, "causes": [each["text"] for each in correction.case.causes]}
    return {"causes": reach.of_vix(definition, ())}


@committee_only
def value(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(VixValue, pk=pk)
    definition = series.visible(signed_in(request), found.index_id)
    others = VixValue.objects.filter(index_id=found.index_id).exclude(time=found.time)
    origin = others.filter(time=found.calculated_at).last() if found.calculated_at else None
    context = {
        "index": definition,
        "value": found,
        "time": found.time.astimezone(definition.zone).isoformat(" "),
        "origin": origin,
    }
    if found.status == RETRACTED:
        return render(request, "volatility/value.html", context)
    try:
        explained = explanation(definition, found)
    except DataError as error:
        return render(request, "volatility/value.html", {**context, "absent": str(error)})
    if found.status == "calculated" and not math.isclose(explained.vix, found.vix or 0, rel_tol=1e-10):
        absent = "The rules have been corrected since this value was published, and give another on its quotes."
        context |= _rule_correction(definition, found)
        return render(request, "volatility/value.html", {**context, "absent": absent})
    if not explained.strips:
        return render(request, "volatility/value.html", context)
    context |= {
        "terms": explained.terms.assign(expiry=explained.terms["expiry"].map(str)).reset_index().to_dict("records"),
        "blend": _blend(definition, explained),
        "charts": [charts.strip_chart(f"{name.capitalize()} term", strip) for name, strip in explained.strips.items()],
    }
    rows = pd.concat([strip.assign(term=name) for name, strip in explained.strips.items()], ignore_index=True)
    rows["use"] = rows["used"].map({True: "Used", False: "Dropped"})
    table = Table(
        f"{found.index_id}_strips",
        ("strike", "strikes"),
        _STRIKES,
        "term",
        (Filter("term", "Term", cells.words), Filter("use", "Quotes")),
    )
    return render_table(request, "volatility/value.html", context, table, rows)


@require_POST
@committee_only
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    correction = get_object_or_404(VixCorrection, pk=pk)
    correction_views.decide(request, [VixPart(correction)])
    return redirect("index", correction.index_id)

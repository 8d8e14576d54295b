"""An index's performance, holdings and divisor log. With `pk`, the same pages show one back-test alone."""

from typing import Any

import pandas as pd
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from indexapp.accounts.access import signed_in
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices import charts
from indexapp.indices.backtests import queue_reruns
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.forms import ViewForm
from indexapp.indices.holdings import NoHoldings, held_on
from indexapp.indices.missing_figures import missing_figures, missing_net_return
from indexapp.indices.models import LiveIndex
from indexapp.indices.performance import Comparison
from indexapp.indices.track import Track, backtest_result
from indexapp.marketdata.snapshots import price_span
from methodologies.host import SECTOR_DIGITS, for_each, gics_name


def _context(request: HttpRequest, index_id: str, pk: int | None) -> tuple[Track, dict[str, Any], dict[str, Any]]:
    user = signed_in(request)
    definition = visible_definition(user, index_id)
    form = ViewForm(request.GET, definition)
    form.is_valid()
    currency = form.cleaned_data.get("currency") or definition.currency
    if pk is None:
        track = Track.of_index(definition, user, currency)
    elif user.is_committee:
        result = backtest_result(index_id, pk)
        track = Track.of_backtest(definition, result, currency)
    else:
        raise Http404
    context = {"index": definition, "track": track, "form": form, "backtest_id": pk}
    if pk is None:
        if track.changes and not track.changes.rerun:
            # No import announces what was withdrawn before an upgrade.
            queue_reruns()
        prices = price_span()
        context["live"] = LiveIndex.objects.filter(index_id=index_id).defer("parent", "composition").first()
        context["behind"] = track.live and track.last_day and prices and (prices[1] - track.last_day).days > 4
    return track, form.cleaned_data, context


def overview(request: HttpRequest, index_id: str, pk: int | None = None) -> HttpResponse:
    track, view, context = _context(request, index_id, pk)
    if track.last_day and track.first_day:
        years = pd.DateOffset(years=int(view.get("years") or 0))
        since = pd.Timestamp(track.last_day) - years if view.get("years") else pd.Timestamp(track.first_day)
        compared = Comparison(track, view.get("returns") or "tr", since)
        context["compared"] = compared
        if len(compared.index):
            held = held_on(track, None, "close")
            lines = held.lines()
            pairs = [
                charts.tracking_chart(track, compared),
                charts.year_chart(compared),
                charts.drawdown_chart(track, compared),
                charts.turnover_chart(track, since),
            ]
            context |= {
                "latest": compared.latest(),
                "missing": missing_figures(compared, with_causes=signed_in(request).is_committee),
                "periods": compared.periods(),
                "level_chart": charts.level_chart(track, compared),
                "charts": [chart for chart in pairs if chart],
                "sector_chart": charts.sector_chart(track, since),
                "count_chart": charts.count_chart(track, since),
                "held": held,
                "count": len(lines),
                "top_ten": lines.head(10).to_dict("records"),
                "top_weight": lines["weight"].head(10).sum(),
            }
    return render(request, "indices/overview.html", context)


_BASIS = Column("basis", "Basis", cells.badge)
_HOLDINGS = (
    Column("security_id", "Id", search=True, export_only=True),
    Column("name", "Security", search=True),
    Column("ticker", "Ticker", search=True),
    Column("isin", "ISIN", search=True, export_only=True),
    Column("sector", "Sector"),
    Column("currency", "Currency"),
    Column("close", "Price", cells.decimal, numeric=True),
    Column("index_shares", "Index shares", cells.count, numeric=True),
    Column("awf", "AWF", lambda awf: cells.decimal(awf, 4), numeric=True),
    Column("weight", "Weight", cells.weight, numeric=True),
    Column("basis", "Basis", export_only=True),
)


def constituents(request: HttpRequest, index_id: str, pk: int | None = None) -> HttpResponse:
    track, view, context = _context(request, index_id, pk)
    try:
        held = context["held"] = held_on(track, view.get("date"), view.get("at") or "close")
    except NoHoldings as error:
        return render(request, "indices/constituents.html", {**context, "absent": str(error)})
    if held.job:
        return render(request, "indices/constituents.html", context)
    lines = held.lines()
    lines = lines.assign(
        basis=held.basis, sector=[gics_name(code[:SECTOR_DIGITS], held.date) for code in lines["gics"]]
    )
    name = f"{index_id}_{held.date:%Y%m%d}_{held.at}"
    table = Table(name, ("constituent", "constituents"), _HOLDINGS, "-weight", (Filter("sector", "Sector"),))
    context["kept"] = {"date": str(held.date), "at": held.at}
    return render_table(request, "indices/constituents.html", context, table, lines)


def _figure(key: str, label: str, places: int) -> Column:
    return Column(key, label, lambda value: cells.decimal(value, places), numeric=True)


def levels(request: HttpRequest, index_id: str, pk: int | None = None) -> HttpResponse:
    track, _, context = _context(request, index_id, pk)
    holdings = reverse("backtest-constituents", args=[index_id, pk]) if pk else reverse("constituents", args=[index_id])
    columns = (
        Column("date", "Date", search=True, link=lambda row: f"{holdings}?date={row['date']}"),
        _BASIS,
        _figure("pr", "Price return", 2),
        _figure("tr", "Total return", 2),
        _figure("ntr", "Net total return", 2),
        _figure("divisor", "Divisor", 4),
        _figure("first_pr", "Price return as first published", 2),
        _figure("first_tr", "Total return as first published", 2),
        Column("currency", "Currency", export_only=True),
    )
    rows = track.levels
    restated = rows["revision"] > 1
    if restated.any():
        first = Track.of_index(track.definition, signed_in(request), track.currency, first_revision=True).levels
        rows = rows.assign(first_pr=first["pr"].where(restated), first_tr=first["tr"].where(restated))
    shown = tuple(column for column in columns if column.key in rows)
    table = Table(f"{index_id}_levels", ("day", "days"), shown, "-date", (Filter("basis", "Basis", cells.words),))
    context["kept"] = {"currency": track.currency}
    context["missing"] = missing_net_return(track)
    return render_table(request, "indices/table.html", context, table, rows.assign(date=rows["date"].dt.date))


_LOG = (
    Column("order", "No.", export_only=True),
    Column("date", "From the open of", search=True),
    _BASIS,
    Column("cause", "Cause", cells.words),
    Column("description", "What happened", search=True),
    Column("security_id", "Security", export_only=True),
    Column("currency", "Currency", export_only=True),
    _figure("value_before", "Market value before", 0),
    _figure("value_after", "After", 0),
    _figure("divisor_before", "Divisor before", 2),
    _figure("divisor_after", "After", 2),
)


def divisor_log(request: HttpRequest, index_id: str, pk: int | None = None) -> HttpResponse:
    track, _, context = _context(request, index_id, pk)
    if not track.last_day:
        return render(request, "indices/table.html", context)
    rows = track.divisor_log()
    rows = rows.assign(date=for_each(rows["date"], lambda day: day.date()), order=range(1, len(rows) + 1))
    filters = (Filter("cause", "Cause", cells.words), Filter("basis", "Basis", cells.words))
    context["kept"] = {"currency": track.currency}
    table = Table(f"{index_id}_divisor_log", ("change", "changes"), _LOG, "-order", filters)
    return render_table(request, "indices/table.html", context, table, rows)

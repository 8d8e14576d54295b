"""An index on paper. The track decides what history a person gets: for a client, the live days only."""

from typing import Any

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from indexapp.accounts.access import signed_in
from indexapp.core.charts import weight_bars
from indexapp.indices import charts
from indexapp.indices.catalogue import definition_of, visible_definition
from indexapp.indices.forms import ViewForm
from indexapp.indices.holdings import NoHoldings, held_on
from indexapp.indices.missing_figures import missing_figures
from indexapp.indices.performance import Comparison
from indexapp.indices.track import Track
from indexapp.papers.esg_factors import factor_uses
from indexapp.papers.layout import bars_on_paper, on_paper
from methodologies.host import SECTOR_DIGITS, Stage, gics_name


def factsheet(request: HttpRequest, index_id: str) -> HttpResponse:
    """The rules are those in force on the last day of the history, or today if there is none."""
    user = signed_in(request)
    definition = visible_definition(user, index_id)
    form = ViewForm(request.GET, definition)
    form.is_valid()
    track = Track.of_index(definition, user, form.cleaned_data.get("currency") or definition.currency)
    day = track.last_day or timezone.localdate()
    version = definition.version_on(day)
    context = {
        "index": definition,
        "track": track,
        "form": form,
        "version": version,
        "printed_at": timezone.now(),
        "screens": [rule for rule in version.rules if rule.stage is Stage.SCREEN or rule.screens],
        "rules": {stage.value: [rule for rule in version.rules if rule.stage is stage] for stage in Stage},
        "factor_uses": factor_uses(definition, day, definition_of),
    }
    if track.first_day:
        compared = Comparison(track, form.cleaned_data.get("returns") or "tr", pd.Timestamp(track.first_day))
        context |= {"compared": compared, **_holdings(track), **(_performance(compared) if len(compared.index) else {})}
        context["missing"] = missing_figures(compared, with_causes=user.is_committee)
    return render(request, "papers/factsheet.html", context)


def _performance(compared: Comparison) -> dict[str, Any]:
    years = charts.year_chart(compared)
    if years and not compared.track.backtest:
        years.layout["xaxis"]["title"]["text"] = "* part of the year"
    drawdown = charts.drawdown_chart(compared.track, compared)
    # Half a page has no room for a long legend, and the chart above explains the shading.
    for entry in (*drawdown.layout.get("shapes", ()), *drawdown.data[1:-1]):
        entry["showlegend"] = False
    drawdown.data[-1]["name"] = "Index"
    return {
        "latest": compared.latest(),
        "periods": compared.periods(),
        "deepest_fall": compared.drawdowns[0].min(),
        "level_chart": on_paper(charts.level_chart(compared.track, compared), 230),
        "year_chart": years and on_paper(years, 200),
        "drawdown_chart": on_paper(drawdown, 200),
    }


def _holdings(track: Track) -> dict[str, Any]:
    try:
        held = held_on(track, None, "close")
    except NoHoldings as error:
        return {"holdings_absent": str(error)}
    if held.job:
        return {"holdings_absent": "The holdings are being calculated. Load this page again in a moment."}
    lines = held.lines()
    lines["sector"] = [gics_name(code[:SECTOR_DIGITS], held.date) for code in lines["gics"]]
    sectors = lines.groupby("sector")["weight"].sum().sort_values(ascending=False)
    bars = weight_bars("Sectors", list(sectors.index), {"Index": sectors})
    bars.data[0] |= {"texttemplate": "%{x:.1%}", "textposition": "outside", "cliponaxis": False}
    bars.layout["xaxis"]["range"] = [0, 1.2 * sectors.iloc[0]]
    return {
        "held": held,
        "count": len(lines),
        "top_ten": lines.head(10).to_dict("records"),
        "top_weight": lines["weight"].head(10).sum(),
        "sector_chart": bars_on_paper(bars),
    }

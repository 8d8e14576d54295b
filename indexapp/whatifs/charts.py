"""A comparison in charts. The base's lines are dashed and its bars pale, so that hue is not the only signal."""

from typing import Any

import pandas as pd

import methodologies
from indexapp.core.charts import INDEX, OTHER, PARENT, Chart, axis, difference_bars, figures, layout, text
from indexapp.core.names import universe_name
from indexapp.whatifs.comparison import SIDES

_LOOKS = {"whatif": {"color": INDEX}, "base": {"color": OTHER, "dash": "dash"}, "parent": {"color": PARENT}}
_MOVERS = 11


def comparison_charts(found: dict[str, Any], levels: pd.DataFrame, lines: pd.DataFrame) -> list[Chart]:
    """Those that have something to show."""
    levels, sides = levels.set_index("date"), [side for side in SIDES if found[side]]
    events = {side: pd.DataFrame(found[side]["events"]).set_index("effective_date") for side in sides}
    growth = [_line(SIDES[side], levels[side], side) for side in sides]
    growth.append(_line(f"Parent, {universe_name(found['whatif']['parent'])}", levels["whatif_parent"], "parent"))
    unit = f"Total return in {found['currency']}, from 100"
    charts = [_over_time("Back-test", growth, axis(unit, hoverformat=",.2f"))]
    if found["base"]:
        relative = [_line("What-if over base", levels["whatif"] / levels["base"] - 1, "whatif")]
        charts.append(_over_time("Return against the base", relative, _percent("Cumulative, total return")))
    rolling = [
        _line(SIDES[side], methodologies.rolling_tracking_error(levels[side], levels[f"{side}_parent"]), side)
        for side in sides
    ]
    scores = [_line(SIDES[side], events[side]["esg_score"], side) | {"mode": "lines+markers"} for side in sides]
    charts += [
        _over_time("Tracking error against the parent", rolling, _percent("12 months, annualised", rangemode="tozero")),
        _over_time("ESG score at each event", scores, axis("Weighted average", hoverformat=".2f")),
        _turnover(events),
    ]
    moved = lines[lines["difference"].abs() > 1e-9]
    if len(moved):
        movers = moved.loc[moved["difference"].abs().nlargest(_MOVERS).index].sort_values("difference", ascending=False)
        sectors = moved.groupby("sector")["difference"].sum().sort_values(ascending=False)
        unit = "What-if less base, percentage points"
        labels = [f"{name[:28]} ({each})" for name, each in zip(movers["name"], movers["security_id"], strict=True)]
        charts += [
            difference_bars("Largest differences in weight", labels, movers["difference"] * 100, unit),
            difference_bars("Sector weights", list(sectors.index), sectors * 100, unit),
        ]
    return [chart for chart in charts if chart.data]


def _percent(title: str, **settings: Any) -> dict[str, Any]:
    return axis(title, tickformat=".1%", hoverformat=".2%", **settings)


def _line(name: str, values: "pd.Series[float]", look: str) -> dict[str, Any]:
    values = values.dropna()
    return {
        "type": "scatter",
        "mode": "lines" if len(values) > 1 else "markers",
        "name": text(name),
        "x": [str(day)[:10] for day in values.index],
        "y": figures(values),
        "line": {"width": 1.6, **_LOOKS[look]},
    }


def _over_time(title: str, traces: list[dict[str, Any]], y: dict[str, Any]) -> Chart:
    x = axis(type="date", hoverformat="%Y-%m-%d", showgrid=False)
    return Chart(
        title, [each for each in traces if each["x"]], layout(300, x, y, hovermode="x unified", showlegend=True)
    )


def _turnover(events: dict[str, pd.DataFrame]) -> Chart:
    bars = [
        {
            "type": "bar",
            "name": SIDES[side],
            "x": list(turnover.index),
            "y": figures(turnover),
            "marker": {"color": INDEX if side == "whatif" else "#f0c48e"},
        }
        for side, rows in events.items()
        if (turnover := rows["turnover"].dropna()).gt(1e-9).any()
    ]
    x = axis(type="category", categoryorder="category ascending", showgrid=False)
    return Chart("Turnover at each event", bars, layout(300, x, _percent("One-way"), barmode="group", showlegend=True))

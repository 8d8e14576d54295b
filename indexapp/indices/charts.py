"""An index's history in charts. Back-tested stretches are shaded and labelled, and their bars hatched."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from indexapp.core.charts import INDEX, NEGATIVE, PARENT, Chart, axis, figures, layout, text
from indexapp.indices.performance import Comparison
from indexapp.indices.track import BACKTESTED, LIVE, Track
from methodologies import EventKind

_SECTOR_COLOURS = (
    *("#1f5fbf", "#e08a1e", "#2f9e78", "#c2410c", "#7c5cc4", "#8a6d3b"),
    *("#d16ba5", "#5b6b7f", "#a3a635", "#38a3c9", "#14213a"),
)


def _dates(index: Any) -> list[str]:
    days: list[str] = np.datetime_as_string(pd.DatetimeIndex(index).to_numpy("datetime64[D]")).tolist()
    return days


def _line(name: str, values: "pd.Series[float]", colour: str, shown: str, **look: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines" if len(values) > 1 else "markers",
        "name": text(name),
        "x": _dates(values.index),
        "y": figures(values),
        "line": {"color": colour, "width": 1.6, **look},
        "hovertemplate": f"%{{y:{shown}}}",
    }


def _by_basis(
    track: Track, name: str, values: "pd.Series[float]", colour: str, shown: str, **look: Any
) -> list[dict[str, Any]]:
    start = pd.Timestamp(track.live_from) if track.live_from else pd.Timestamp.max
    earlier, live = values[values.index <= start], values[values.index >= start]
    traces = [_line(f"{name}, {BACKTESTED}", earlier, colour, shown, **look) | {"opacity": 0.8}] * bool(
        (values.index < start).any()
    )
    return traces + [_line(f"{name}, {LIVE}", live, colour, shown, **{**look, "width": 2.2})] * bool(len(live))


def _over_time(
    track: Track, title: str, traces: list[dict[str, Any]], y: dict[str, Any], height: int = 300, **more: Any
) -> Chart:
    days = [day for trace in traces for day in (trace["x"][0], trace["x"][-1])]
    if track.backtest and min(days) < str(track.live_from or "9"):
        span = {"x0": min(days), "x1": min(max(days), str(track.live_from or max(days))), "y0": 0, "y1": 1}
        look = {
            "fillcolor": "#f1f3f7",
            "line": {"width": 0},
            "layer": "below",
            "name": "Back-tested period",
            "showlegend": True,
        }
        more["shapes"] = [{"type": "rect", "xref": "x", "yref": "paper", **span, **look}]
    x = axis(type="date", hoverformat="%Y-%m-%d", showgrid=False)
    return Chart(title, traces, layout(height, x, y, hovermode="x unified", showlegend=True, **more))


def level_chart(track: Track, compared: Comparison) -> Chart:
    traces = _by_basis(track, "Index", compared.index, INDEX, ",.2f")
    if len(compared.parent):
        traces.insert(0, _line(f"{compared.parent_name}, rebased", compared.parent, PARENT, ",.2f"))
    return _over_time(track, "Level against the parent", traces, axis(f"{compared.title}, {track.currency}"), 380)


def tracking_chart(track: Track, compared: Comparison) -> Chart | None:
    rolling, so_far = compared.rolling_tracking_error, compared.tracking_error_so_far
    traces = _by_basis(track, "12 months", rolling, INDEX, ".2%")
    if len(so_far):
        traces.insert(0, _line("Since the start, under 12 months", so_far, INDEX, ".2%", dash="dot"))
    y = axis("Annualised, daily total returns", tickformat=".1%", rangemode="tozero")
    return _over_time(track, f"Tracking error against {compared.parent_name_in('tr')}", traces, y) if traces else None


def drawdown_chart(track: Track, compared: Comparison) -> Chart:
    index, parent = compared.drawdowns
    traces = [_line("Parent", parent, PARENT, ".1%")] * bool(len(parent)) + _by_basis(
        track, "Index", index, NEGATIVE, ".1%"
    )
    # With no fall yet, Plotly would run the axis from -100% to 100%.
    deepest = min(-0.01, index.min(), parent.min() if len(parent) else 0)
    y = axis("Below the previous high", tickformat=".1~%", range=figures([1.05 * deepest, -0.05 * deepest]))
    return _over_time(track, "Drawdown", traces, y)


def _hatched(backtested: Any) -> dict[str, Any]:
    return {"shape": ["/" if hatch else "" for hatch in backtested], "solidity": 0.7, "size": 6}


def year_chart(compared: Comparison) -> Chart | None:
    years = compared.years
    if years.empty:
        return None
    labels = [f"{year}{'*' if partial else ''}" for year, partial in years["partial"].items()]
    bars = {"type": "bar", "x": labels, "hovertemplate": "%{y:+.2%}"}
    index = {
        "name": "Index",
        "y": figures(years["return"]),
        "marker": {"color": INDEX, "pattern": _hatched(years["backtested"])},
    }
    parent = {"name": "Parent", "y": figures(years["parent"]), "marker": {"color": "#b9c2cf"}}
    x = axis("* part of the year. Hatched: includes back-tested days", type="category")
    settings = layout(300, x, axis(compared.title, tickformat=".0%"), hovermode="x unified", barmode="group")
    return Chart("Calendar-year returns", [bars | index, bars | parent], settings)


def sector_chart(track: Track, since: pd.Timestamp) -> Chart:
    rows = track.composition[track.composition["date"] >= since]
    weights = rows.pivot_table(index="date", columns="sector", values="weight", fill_value=0.0)
    weights = weights[weights.iloc[-1].sort_values(ascending=False).index]
    traces = [
        _line(str(sector), weights[sector], "#fff", ".1%", width=0.6)
        | {"stackgroup": "all", "fillcolor": f"{colour}b3", "marker": {"color": colour}}
        for sector, colour in zip(weights, cycle(_SECTOR_COLOURS))
    ]
    y = axis("Weight at month-end", tickformat=".0%", range=[0, 1.08])
    return _over_time(track, "Sector exposure", traces, y, 340, legend={"x": 1.01, "y": 0.5, "yanchor": "middle"})


def count_chart(track: Track, since: pd.Timestamp) -> Chart:
    counts = track.composition[track.composition["date"] >= since].groupby("date")["count"].sum().astype("float64")
    traces = _by_basis(track, "Index", counts, INDEX, ",.0f", shape="hv")
    return _over_time(track, "Constituent count", traces, axis("At month-end", rangemode="tozero", tickformat=",d"))


def turnover_chart(track: Track, since: pd.Timestamp) -> Chart | None:
    events = track.events.dropna(subset="turnover")
    events = events[events["date"] >= since]
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": f"Index, {basis}",
            "x": _dates(rows["date"]),
            "y": figures(rows["turnover"]),
            "text": [EventKind(kind).label for kind in rows["kind"]],
            "marker": {"color": INDEX, "size": 7, "symbol": "circle" if basis == LIVE else "circle-open"},
            "error_y": {
                "type": "percent",
                "symmetric": False,
                "value": 0,
                "valueminus": 100,
                "width": 0,
                "thickness": 1.2,
                "color": INDEX,
            },
            "hovertemplate": "%{y:.2%}, %{text}",
        }
        for basis, rows in events.groupby("basis")
    ]
    highest = max([0.01, *events["turnover"]])
    y = axis("One-way, at each rebalance", tickformat=".1%", range=[-0.03 * highest, 1.08 * highest])
    return _over_time(track, "Turnover", traces, y) if traces else None

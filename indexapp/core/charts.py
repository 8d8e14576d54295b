"""Plotly figures in the house style. They are plain dicts, because building graph objects costs a page 100 ms."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from html import escape
from typing import Any

INDEX, PARENT, OTHER, NEGATIVE = "#1f5fbf", "#a2acba", "#e08a1e", "#c2410c"
_GRID = "#e6e9ee"
_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)
# Over fewer days or minutes than this, Plotly would put ticks between them.
_FEW = 21


@dataclass(frozen=True)
class Chart:
    """A date axis that spans little gets whole days or minutes as its ticks, and a line of one point gets a marker."""

    title: str
    data: list[dict[str, Any]]
    layout: dict[str, Any]

    def __post_init__(self) -> None:
        if (x := self.layout.get("xaxis", {})).get("type") == "date":
            object.__setattr__(self, "data", list(map(_visible, self.data)))
            object.__setattr__(self, "layout", {**self.layout, "xaxis": {**_short_span(self.data), **x}})


def _visible(trace: dict[str, Any]) -> dict[str, Any]:
    return {**trace, "mode": "markers"} if trace.get("mode") == "lines" and len(trace["x"]) == 1 else trace


def _short_span(traces: list[dict[str, Any]]) -> dict[str, Any]:
    """Left to itself, Plotly gives one point an axis of two milliseconds, and two days one of hours."""
    ends = [str(end(trace["x"])) for trace in traces if len(trace.get("x", ())) for end in (min, max)]
    if not ends:
        return {}
    first, last = (datetime.fromisoformat(end(ends)) for end in (min, max))
    unit, shown = (_DAY, "%Y-%m-%d") if max(map(len, ends)) == len("YYYY-MM-DD") else (_MINUTE, "%H:%M<br>%Y-%m-%d")
    span = (last - first) / unit
    if span >= _FEW:
        return {}
    margin, step = unit * (1.5 if span < 1 else 0.5), unit * max(1, math.ceil(span / 3))
    return {
        "range": [str(first - margin), str(last + margin)],
        "tick0": str(first.replace(second=0, microsecond=0)),
        "dtick": step / timedelta(milliseconds=1),
        "tickformat": shown,
    }


def text(value: object) -> str:
    """Plotly reads a subset of HTML in its labels, so names from a file are escaped."""
    return escape(str(value), quote=False)


def figures(values: Iterable[float]) -> list[float | None]:
    """JSON has no NaN, and a chart needs no more than seven digits."""
    values = values.tolist() if hasattr(values, "tolist") else values
    return [None if value is None or math.isnan(value) else float(f"{value:.7g}") for value in values]


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    label = {"text": text(title), "standoff": 10, "font": {"size": 12}}
    return {
        "title": label,
        "automargin": True,
        "ticklabelstandoff": 4,
        "gridcolor": _GRID,
        "zerolinecolor": "#9aa4b2",
        **settings,
    }


def layout(height: int, x: dict[str, Any], y: dict[str, Any], **settings: Any) -> dict[str, Any]:
    return {
        "height": height,
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": 8, "r": 16, "t": 8, "b": 8},
        "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": "#374151"},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        **settings,
    }


def _label_axis() -> dict[str, Any]:
    return axis(type="category", autorange="reversed", showgrid=False, ticksuffix="  ", fixedrange=True, dtick=1)


def weight_bars(title: str, labels: list[str], series: Mapping[str, Iterable[float]]) -> Chart:
    """Horizontal bars for up to three sets of weights: dark, light and hollow, so that hue is not the only signal."""
    looks = ({"color": INDEX}, {"color": "#b9c2cf"}, {"color": "#fff", "line": {"color": OTHER, "width": 1.2}})
    data = [
        {
            "type": "bar",
            "orientation": "h",
            "name": text(name),
            "y": [text(label) for label in labels],
            "x": figures(values),
            "marker": look,
            "hovertemplate": "%{x:.2%}",
        }
        for (name, values), look in zip(series.items(), looks, strict=False)
    ]
    x = axis("Weight", tickformat=".0%", fixedrange=True)
    return Chart(title, data, layout(90 + 34 * len(labels), x, _label_axis(), barmode="group", hovermode="y unified"))


def difference_bars(title: str, labels: list[str], differences: Iterable[float], unit: str) -> Chart:
    """Horizontal bars on either side of zero, each labelled with its figure."""
    values = figures(differences)
    reach = max((abs(value) for value in values if value), default=0) * 1.3 or 1
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": [text(label) for label in labels],
        "x": values,
        "marker": {"color": [NEGATIVE if (value or 0) < 0 else INDEX for value in values]},
        "texttemplate": "%{x:+.2f}",
        "textposition": "outside",
        "cliponaxis": False,
        "hovertemplate": "%{y}: %{x:+.3f}<extra></extra>",
    }
    x = axis(unit, range=[-reach, reach], fixedrange=True)
    return Chart(title, [trace], layout(90 + 34 * len(labels), x, _label_axis(), bargap=0.4))

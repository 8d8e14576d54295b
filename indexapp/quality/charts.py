"""A security's closes and scores through time."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from indexapp.core import charts
from indexapp.core.tables import cells
from indexapp.quality.models import Finding
from methodologies.host import number

Row = Mapping[str, Any]


def terms(action: Row) -> str:
    amount, ratio, price = (
        number(action[name]) if action[name] is not None else "" for name in ("amount", "ratio", "price")
    )
    return {
        "split": f"{ratio} for 1",
        "rights": f"{ratio} new a share, at {price}",
        "spin_off": f"{ratio} of {action['new_security_id'] or 'an unnamed security'} a share",
        "delisting": f"At {price}" if price else "At the last close",
    }.get(action["type"], f"{amount} a share")


def price_chart(
    closes: "pd.Series[float]", currency: str, actions: Sequence[Row], findings: Sequence[Finding]
) -> charts.Chart:
    """Closes as traded, so a split shows as a step with its mark on it."""
    days = pd.DatetimeIndex(closes.index)
    line = {"x": days.strftime("%Y-%m-%d").tolist(), "y": charts.figures(closes), "hovertemplate": "%{y:,.2f}"}
    data: list[Any] = [
        {"type": "scatter", "mode": "lines", "name": "Close", "line": {"color": charts.INDEX, "width": 1.5}, **line}
    ]
    said = [(row["type"], row["ex_date"], f"{cells.words(row['type'])}: {terms(row)}") for row in actions]
    doubts = [(each.date, cells.words(each.kind)) for each in findings if each.dataset == "prices" and each.date]
    for name, marker, points in (
        ("Dividend", {"size": 6, "color": "#6b7280"}, [row[1:] for row in said if row[0] == "dividend"]),
        (
            "Other action",
            {"size": 11, "symbol": "diamond", "color": charts.OTHER},
            [row[1:] for row in said if row[0] != "dividend"],
        ),
        ("Finding", {"size": 11, "symbol": "x", "color": charts.NEGATIVE}, doubts),
    ):
        if points := [(day, label) for day, label in points if days[0].date() <= day <= days[-1].date()]:
            at = days.searchsorted(pd.DatetimeIndex([day for day, _ in points]))
            marks = {"x": [str(day) for day, _ in points], "y": charts.figures(closes.iloc[at])}
            labels = {
                "text": [charts.text(label) for _, label in points],
                "hovertemplate": "%{x}<br>%{text}<extra></extra>",
            }
            data.append({"type": "scatter", "mode": "markers", "name": name, "marker": marker, **marks, **labels})
    x = charts.axis(type="date", hoverformat="%Y-%m-%d")
    return charts.Chart("Closes, as traded", data, charts.layout(340, x, charts.axis(currency), showlegend=True))


def score_chart(scores: Sequence[Row]) -> charts.Chart:
    colours, data = (charts.INDEX, charts.OTHER, charts.PARENT), []
    for place, provider in enumerate(dict.fromkeys(row["provider"] for row in scores)):
        own = [row for row in reversed(scores) if row["provider"] == provider]
        points = {"x": [str(row["date"]) for row in own], "y": [row["score"] for row in own]}
        look = {"line": {"shape": "hv", "color": colours[place % len(colours)]}, "marker": {"symbol": place, "size": 7}}
        name = charts.text(provider or "Any provider")
        data.append({"type": "scatter", "mode": "lines+markers", "name": name, **points, **look})
    y = charts.axis("Score, higher is better", range=[0, 100])
    return charts.Chart("ESG score", data, charts.layout(260, charts.axis(type="date"), y, showlegend=True))

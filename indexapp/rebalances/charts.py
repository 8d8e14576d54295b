"""A run's charts."""

from typing import Any

from indexapp.core.charts import INDEX, NEGATIVE, Chart, axis, difference_bars, figures, layout, text, weight_bars


def exposure_chart(summary: dict[str, Any], level: str, title: str) -> Chart:
    """`level` is `sectors` or `industry_groups`."""
    groups = summary[level]
    series = {"Pro-forma": "weight", "Parent": "parent_weight"}
    if not summary["is_first"]:
        series["Current"] = "current_weight"
    weights = {name: [group[key] for group in groups] for name, key in series.items()}
    return weight_bars(title, [group["name"] for group in groups], weights)


def active_chart(summary: dict[str, Any], level: str, title: str) -> Chart:
    points = {group["name"]: (group["weight"] - group["parent_weight"]) * 100 for group in summary[level]}
    return difference_bars(title, list(points), points.values(), "Pro-forma less parent, percentage points")


def score_chart(summary: dict[str, Any]) -> Chart:
    points = {each["name"]: each["difference"] for each in summary["esg"]["sectors"] if each["difference"] is not None}
    return difference_bars("ESG score by sector", list(points), points.values(), "Pro-forma less parent, points")


def group_charts(summary: dict[str, Any]) -> list[Chart]:
    """For each label that has limits, such as cluster or domicile: its groups' weights against those limits."""
    charts = []
    for label in dict.fromkeys(row["label"] for row in summary["groups"]):
        rows = sorted((row for row in summary["groups"] if row["label"] == label), key=lambda row: -row["after"])
        # A group has a row for each of its limits, and bars of one name would be stacked.
        bars = {row["group"]: row for row in rows}.values()
        series = {"Pro-forma": [row["after"] for row in bars], "Before limits": [row["before"] for row in bars]}
        chart = weight_bars(f"{label} against its limits", [row["group"] for row in bars], series)
        limits = {
            "type": "scatter",
            "mode": "markers",
            "name": " or ".join(dict.fromkeys(row["kind"] for row in rows)).capitalize(),
            "x": figures(row["limit"] for row in rows),
            "y": [text(row["group"]) for row in rows],
            "marker": {"symbol": "line-ns", "size": 22, "line": {"width": 2.5, "color": NEGATIVE}},
            "hovertemplate": "%{x:.2%}",
        }
        charts.append(Chart(chart.title, [*chart.data, limits], chart.layout))
    return charts


_STANDINGS = (
    ("Selected, current", True, True, {"symbol": "circle", "color": INDEX}),
    ("Selected, new", True, False, {"symbol": "diamond", "color": "#2f9e78"}),
    ("Current, not selected", False, True, {"symbol": "x", "color": NEGATIVE}),
    ("Not selected", False, False, {"symbol": "circle-open", "color": "#6b7686"}),
)


def ranking_chart(ranking: dict[str, Any]) -> Chart:
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": [each["rank"] for each in securities],
            "y": figures(each["value"] for each in securities),
            "text": [text(each["name"]) for each in securities],
            "marker": {"size": 7, **look},
            "hovertemplate": "%{text}<br>Rank %{x}: %{y:.4g}<extra></extra>",
        }
        for name, taken, current, look in _STANDINGS
        if (
            securities := [
                each for each in ranking["securities"] if (each["taken"], each["current"]) == (taken, current)
            ]
        )
    ]
    upright = {"xref": "x", "yref": "paper", "y0": 0, "y1": 1, "showlegend": True}
    cut = ranking["target"] + 0.5
    shapes = [
        {
            "type": "line",
            "name": f"Cut-off: {ranking['target']}",
            "x0": cut,
            "x1": cut,
            "line": {"dash": "dash", "width": 1.5},
            **upright,
        }
    ]
    if ranking["buffer"] > ranking["automatic"]:
        zone = {
            "x0": ranking["automatic"] + 0.5,
            "x1": ranking["buffer"] + 0.5,
            "fillcolor": "#fdf0cc",
            "layer": "below",
        }
        name = f"Buffer: ranks {ranking['automatic'] + 1} to {ranking['buffer']}"
        shapes.append({"type": "rect", "name": name, "line": {"width": 0}, **zone, **upright})
    x = axis(f"Rank, of {ranking['ranked']:,}", showgrid=False, zeroline=False)
    return Chart(ranking["title"], traces, layout(380, x, axis(ranking["measure"]), shapes=shapes, showlegend=True))

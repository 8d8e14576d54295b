"""A run's exposure charts."""

from typing import Any

from indexapp.core.charts import Chart, difference_bars, weight_bars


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

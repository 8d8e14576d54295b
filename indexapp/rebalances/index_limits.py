"""How each limit of an optimised index fared, for the Limits tab."""

from typing import Any

from methodologies.host import counted, number, percent


def index_limits(summary: dict[str, Any]) -> list[dict[str, Any]]:
    """Those that bind come first. A run whose limits are only caps and floors has none."""
    return [
        {
            "name": row["name"],
            "binds": row["binds"],
            "status": _status(row),
            "figures": [_figure(row, key) for key in ("parent", "before", "after", "limit")],
        }
        for row in sorted(summary.get("limits", ()), key=lambda row: not row["binds"])
    ]


def _status(row: dict[str, Any]) -> str:
    if row["at_limit"]:
        return f"Binds {counted(row['at_limit'], 'security', 'securities')}"
    return "Binds" if row["binds"] else "Does not bind"


def _figure(row: dict[str, Any], key: str) -> str:
    if row[key] is None:
        return ""
    return percent(row[key], 2) if row["is_weight"] else number(float(f"{row[key]:.6g}"))

import pandas as pd

from indexapp.core.charts import INDEX, NEGATIVE, OTHER, Chart, axis, figures, layout


def series_chart(title: str, rows: pd.DataFrame, along: str, x_title: str) -> Chart:
    """`along` is `date` or `time`. Values that were not calculated from their own snapshot are marked."""
    # Plotly would move a time with an offset to UTC.
    rows = rows.assign(x=rows[along].astype("str").str[:19])
    line = {
        "type": "scatter",
        "mode": "lines" if len(rows) > 1 else "markers",
        "name": "VIX",
        "line": {"color": INDEX, "width": 1.6},
    }
    marks = {
        "type": "scatter",
        "mode": "markers",
        "name": "Republished",
        "marker": {"symbol": "x", "size": 9, "color": NEGATIVE},
    }
    traces = [
        {**look, "x": list(part["x"]), "y": figures(part["vix"]), "hovertemplate": "%{y:.2f}"}
        for look, part in ((line, rows), (marks, rows[rows["status"] == "republished"]))
        if len(part)
    ]
    x = axis(x_title, type="date", showgrid=False)
    return Chart(
        title, traces, layout(300, x, axis("30-day implied volatility, %"), hovermode="x unified", showlegend=True)
    )


def strip_chart(title: str, strip: pd.DataFrame) -> Chart:
    used, dropped = strip[strip["used"]], strip[~strip["used"]]
    looks = {
        "put": ("Puts", {"color": INDEX}),
        "both": ("K0", {"color": OTHER}),
        "call": ("Calls", {"color": "#8fb4e8"}),
    }
    traces = [
        {
            "type": "bar",
            "name": name,
            "marker": marker,
            "x": figures(part["strike"]),
            "y": figures(part["contribution"]),
        }
        for side, (name, marker) in looks.items()
        if len(part := used[used["side"] == side])
    ]
    marker = {"symbol": "x", "size": 7, "color": NEGATIVE}
    traces.append(
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Dropped",
            "marker": marker,
            "x": figures(dropped["strike"]),
            "y": figures([0.0] * len(dropped)),
        }
    )
    return Chart(
        title,
        traces,
        layout(280, axis("Strike", showgrid=False), axis("Contribution", exponentformat="e"), barmode="overlay"),
    )

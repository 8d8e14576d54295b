from indexapp.core.charts import Chart


def on_paper(chart: Chart, height: int) -> Chart:
    """The same figure with smaller type, and nothing that needs a pointer."""
    font = {**chart.layout["font"], "size": 10}
    axes = {
        name: {**chart.layout[name], "title": {**chart.layout[name]["title"], "font": {"size": 10}}}
        for name in ("xaxis", "yaxis")
    }
    layout = {**chart.layout, **axes, "height": height, "font": font, "hovermode": False, "dragmode": False}
    return Chart(chart.title, chart.data, layout)


def bars_on_paper(chart: Chart) -> Chart:
    """For horizontal bars, whose height follows their number."""
    return on_paper(chart, 70 + 21 * len(chart.data[0]["y"]))

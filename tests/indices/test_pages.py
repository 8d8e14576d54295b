import math

import plotly.graph_objects as go
import pytest

from indexapp.indices.models import BacktestResult
from tests.rebalances.test_pages import charts_on

PAGE = "/indices/sp500-esg/"


def test_the_backtest_runs_the_same_code_as_a_live_rebalance(backtested):
    first = BacktestResult.objects.get().events[0]
    assert backtested.draft(first_date := backtested.backtest.result.first_day).run.result_hash == first["result_hash"]
    assert str(first_date) == "2024-04-30"


def test_the_figures_match_a_calculation_by_hand(backtested, page):
    context = page(backtested.analyst).get(PAGE).context
    whole = context["periods"][-1]
    years, returns = 371 / 365.25, len(context["compared"].index) - 1
    assert whole["index"]["return"] == pytest.approx(1.04 ** (1 / years) - 1)
    # One difference d among n returns has a sample deviation of d over the root of n.
    assert whole["tracking_error"] == pytest.approx((0.04 - 4 / 123) / math.sqrt(returns) * math.sqrt(252))
    assert [period["label"] for period in context["periods"]] == ["1 year", "Since 2024-04-30"]


def test_every_chart_tells_backtested_from_live(backtested, page, client_user):
    backtested.published()
    charts = [go.Figure(chart) for chart in charts_on(page(backtested.analyst).get(PAGE).text)]
    assert len(charts) == 7
    for chart in charts:
        assert chart.layout.shapes or "/" in chart.data[0].marker.pattern.shape
    assert [trace.name for trace in charts[0].data][1:] == ["Index, back-tested", "Index, live"]
    assert not any(chart["layout"].get("shapes") for chart in charts_on(page(client_user).get(PAGE).text))


def test_every_tab_opens_for_the_index_and_for_a_backtest(backtested, page, client_user):
    backtested.published()
    own = backtested.backtest.get_absolute_url()
    for tail in (
        "",
        "?returns=ntr&years=1",
        "constituents/",
        "constituents/?date=1999-01-01",
        "levels/",
        "divisor-log/",
    ):
        assert page(backtested.analyst).get(PAGE + tail).status_code == 200
        assert page(client_user).get(PAGE + tail).status_code == 200
        assert "Hypothetical" in page(backtested.analyst).get(own + tail).text
        assert page(client_user).get(own + tail).status_code in (403, 404)
    assert "2025-04-30" in page(backtested.analyst).get(f"{own}rebalances/").text
    nothing = page(client_user).get(f"{PAGE}constituents/?date=2025-05-01&q=nonsense").text
    assert '?date=2025-05-01&amp;at=close">Show all' in nothing


def test_an_index_with_no_history_says_what_to_do(desk, page):
    for tail in ("", "constituents/", "levels/", "divisor-log/"):
        assert "Run a back-test" in page(desk.analyst).get(PAGE + tail).text


def test_the_rebalance_page_predicts_the_tracking_error(backtested, page):
    run = backtested.draft().run
    tracking = run.summary["tracking"]
    assert tracking["total"] == pytest.approx(0.1 * (44 / 104 - 44 / 127) * math.sqrt(252 / tracking["days"]))
    assert tracking["contributors"][0]["security_id"] == "A"
    assert "A prediction" in page(backtested.analyst).get(f"{run.rebalance.get_absolute_url()}exposure/").text

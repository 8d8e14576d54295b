from datetime import date

import plotly.graph_objects as go

from indexapp.rebalances.models import Rebalance
from tests.engine.b3.exchange import Exchange, stocks
from tests.rebalances.test_pages import charts_on

JUNE = date(2025, 6, 20)


def test_the_ranking_shows_the_cut_off_the_buffer_and_who_just_missed(empty_desk, page):
    empty_desk.load(Exchange("b3-low-volatility", str(JUNE), *stocks(100, swing=lambda n: 0.002 + n / 10_000)))
    response = page(empty_desk.analyst).get(f"{empty_desk.draft(JUNE, 'b3-low-volatility').get_absolute_url()}ranking/")
    (chart,) = map(go.Figure, charts_on(response.text))
    assert [shape.name for shape in chart.layout.shapes] == ["Cut-off: 25", "Buffer: ranks 21 to 30"]
    assert [each["security_id"] for each in response.context["rankings"][0][1]] == ["S26", "S27", "S28", "S29", "S30"]


def test_an_exceptional_trading_status_calls_for_a_removal_between_rebalances(empty_desk, page):
    exchange = Exchange("b3-inverse-risk", str(JUNE), *stocks(4), until="2025-06-25")
    empty_desk.load(exchange.add("fx", date="2025-06-20", currency="BRL", per_usd=5.0))
    empty_desk.published(JUNE, "b3-inverse-risk")
    empty_desk.add(designations="date,company_id,name,value\n2025-06-24,S02,exceptional_status,true\n")
    session = page(empty_desk.analyst)
    assert "must remove a constituent" in session.get("/rebalances/").text
    session.post("/rebalances/required-removal/", {"index_id": "b3-inverse-risk", "effective_date": "2025-06-27"})
    removal = empty_desk.settled(Rebalance.objects.get(kind="removal"))
    assert list(removal.run.constituents().index) == ["S01", "S03", "S04"]
    assert "must remove a constituent" not in session.get("/rebalances/").text

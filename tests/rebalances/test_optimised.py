"""A short definition with optimised weights, live: its anchor, its turnover, its pages and its replay."""

from datetime import date

import pandas as pd
import pytest

from indexapp.replay import services as replays
from indexapp.whatifs.services import deciding, editing
from methodologies.cli.main import main
from methodologies.definitions.exchange import to_yaml
from tests.engine.markets import BANKS, ENERGY, Line, Sample
from tests.engine.own import BY_FMC, JUNE, SECTOR, short
from tests.whatifs.steps import approved, compared

MARCH = date(2025, 3, 21)
LIMITS = {
    "id": "limits",
    "kind": "limits",
    "stock_cap_pct": 55,
    "groups": {"sector": {"within_parent_points": 15}},
    "averages": {"carbon": {"at_most_parent_pct": 70, "yearly_fall_pct": 40, "anchor": MARCH}},
    "turnover_cap_pct": 1,
    "relax": [{"limit": "turnover_cap_pct", "by": 1, "to": 10}],
}


def carbon(day, oil):
    return f"date,company_id,name,value\n{day},A,carbon,10\n{day},B,carbon,10\n{day},C,carbon,{oil}\n"


def adopt_low_carbon(desk):
    """The parent is 50%, 30% and 20%, and its average carbon is 46."""
    lines = Line("A", 500), Line("B", 300, gics=BANKS), Line("C", 200, gics=ENERGY)
    desk.load(Sample(*lines, days=pd.bdate_range("2025-02-03", "2025-05-30").strftime("%Y-%m-%d")))
    desk.add(company_measures=carbon("2025-01-02", 190))
    index = short(SECTOR, {"id": "carbon", "kind": "company_measure", "name": "carbon"}, BY_FMC, LIMITS)
    compared(desk, whatif := editing.import_yaml(desk.analyst, to_yaml(index).encode(), "house.yaml", "sp500-esg"))
    approved(desk, deciding.propose_index(desk.analyst, whatif, "house", "House Low Carbon", "For a client."))
    desk.run_jobs()


def test_a_live_index_falls_from_the_average_that_it_published_and_replays(empty_desk, page, tmp_path):
    desk = empty_desk
    adopt_low_carbon(desk)
    first = desk.published(MARCH, "house")
    assert first.run.constituents()["weight"]["C"] == pytest.approx((32.2 - 10) / 180)
    # Calculated again on these figures, March would have an average of 35.
    desk.add(company_measures=carbon("2025-01-02", 210))
    second = desk.approved(JUNE, "house")
    oil = (32.2 * 0.6**0.25 - 10) / 200
    assert second.run.constituents()["weight"]["C"] == pytest.approx(oil)
    assert second.run.summary["turnover"] == pytest.approx((32.2 - 10) / 180 - oil)
    (warning,) = (each["text"] for each in second.run.summary["notices"] if each["level"] == "warning")
    assert "the cap on turnover goes from 1 to 4" in warning

    assert desk.settled(replays.request_replay(desk.analyst, second.run)).finding == "confirmed"
    (tmp_path / "pack.zip").write_bytes(bytes(desk.settled(replays.request_pack(desk.analyst, second.run)).content))
    assert not main(["replay", str(tmp_path / "pack.zip")])
    session = page(desk.analyst)
    (chart,) = session.get(f"{second.get_absolute_url()}limits/").context["charts"]
    assert [len(each["x"]) for each in chart.data] == [3, 3, 6]
    for tab in ("", "limits/", "exceptions/", "record/", "paper/", "security/?id=C"):
        assert session.get(second.get_absolute_url() + tab).status_code == 200, tab

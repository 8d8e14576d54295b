import json

import pytest

from methodologies import esg_figures
from tests.engine.markets import BANKS, Line, Sample


def figures(sample):
    return json.loads(json.dumps(esg_figures(sample.screen(), sample.market()), allow_nan=False))


def test_the_potential_realised_of_the_ipsa_paper():
    # The index scores 82.86 and the parent 78.68; the best score is 96.4.
    out = {"status": "non_compliant"}
    found = figures(Sample(Line("A", 2, 82.86), Line("B", 1, 96.4, **out), Line("C", 1, 52.6, **out)))["score"]
    assert (found["index"], found["parent"], found["best"]) == pytest.approx((82.86, 78.68, 96.4))
    assert round(found["potential_realised"], 3) == 0.236


def test_sectors_what_is_kept_and_measures():
    sample = Sample(Line("A", 30, 80), Line("B", 10, 40, status="non_compliant"), Line("C", 60, None, BANKS))
    for company, when, value in (("A", "2025-01-02", 10), ("C", "2025-01-02", 40), ("A", "2025-04-01", 99)):
        sample.add("company_measures", date=when, company_id=company, name="water", value=value)
    found = figures(sample.add("carbon", date="2025-01-02", company_id="B", carbon_to_revenue=7))
    assert [(s["name"], s["difference"]) for s in found["sectors"]] == [
        ("Financials", None),
        ("Information Technology", pytest.approx(10)),
    ]
    assert found["kept"] == pytest.approx({"count": 1, "parent_count": 3, "names": 1 / 3, "market_value": 0.3})
    carbon, water = found["measures"]
    assert (carbon["index"], carbon["index_coverage"], carbon["parent"]) == (None, 0, pytest.approx(7))
    assert (water["index"], water["parent"], water["parent_coverage"]) == pytest.approx((10, 30, 0.9))


def test_with_no_room_to_improve_there_is_no_potential():
    assert figures(Sample(Line("A"), Line("B")))["score"]["potential_realised"] is None

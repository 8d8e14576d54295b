from datetime import date

import pytest

from indexapp.classification.questions import revenue_splits
from indexapp.classification.services import classify
from indexapp.core.errors import InvalidInput
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import withdraw
from indexapp.rebalances.services import exceptions
from tests.committee import csv_rows
from tests.engine.exposure.firms import Firm, frames, row, solar
from tests.engine.exposure.test_judged_themes import water

OCTOBER = date(2025, 10, 17)


def load(desk, firms):
    desk.add(**{name: frame.to_csv(index=False) for name, frame in frames(firms).items()})


def undecided(page, user):
    return csv_rows(page(user).get("/classification/?state=undecided&export=csv").content)


def test_an_undecided_candidate_is_listed_classified_and_then_selected(empty_desk, page):
    decided = [*row("U", 8, water), *row("E", 8, water, cluster="equipment")]
    load(empty_desk, [*decided, Firm("NEW", size=700, gics="55104010"), water("SMALL", size=200)])
    rebalance, session = empty_desk.draft(OCTOBER, "global-water"), page(empty_desk.analyst)
    text = session.get(rebalance.get_absolute_url()).text
    assert "with an FMC of USD 700.00 million" in text and "kind=relax&amp;subject=min-total-cap.at_least" in text
    (listed,) = undecided(page, empty_desk.analyst)
    assert (listed["company"], listed["revenue"].endswith("100%")) == ("NEW", True)
    assert {each["revenue"][-4:] for each in csv_rows(session.get("/classification/?state=&export=csv").content)} == {
        "100%"
    }

    with pytest.raises(InvalidInput, match="not '2'"):
        classify(empty_desk.analyst, "NEW", {"water_exposure": "2"}, "Annual report")
    for values in ({"water_exposure": "1"}, {"water_cluster": "utilities"}):
        assert session.post("/classification/company/?id=NEW", {**values, "reason": "Annual report"}).status_code == 302
        assert undecided(page, empty_desk.analyst) == []
        empty_desk.run_jobs()
        rebalance = empty_desk.recalculated(rebalance)
    assert "NEW" in rebalance.run.constituents().index
    assert "Annual report" in page(empty_desk.approver).get("/classification/company/?id=NEW").text
    assert [round(group["after"], 9) for group in rebalance.run.summary["groups"]] == [0.5, 0.5]
    assert "against its limits" in session.get(f"{rebalance.get_absolute_url()}limits/").text

    relaxed = exceptions.preview(empty_desk.analyst, rebalance, "relax", "min-total-cap.at_least", "Short", "1e8")
    assert empty_desk.settled(relaxed).effect["changes"][0]["security_id"] == "SMALL"


def test_with_nothing_decided_it_fails_and_still_lists_the_candidates(empty_desk, page):
    load(empty_desk, row("W", 3, gics="55104010"))
    assert "No security is left" in empty_desk.draft(OCTOBER, "global-water").ending
    assert [each["company"] for each in undecided(page, empty_desk.analyst)] == ["W01", "W02", "W03"]

    session, sent = page(empty_desk.analyst), {"water_exposure": "1", "reason": "Annual report"}
    for _ in range(2):
        assert session.post("/classification/company/?id=W01", sent).status_code == 302
        empty_desk.run_jobs()
        assert len(undecided(page, empty_desk.analyst)) == 2 and not Import.objects.latest("pk").idle
        withdraw(empty_desk.analyst, Import.objects.latest("pk"), "The wrong report")
        assert len(undecided(page, empty_desk.analyst)) == 3


def test_segments_that_a_later_file_repeats_are_shown_after_the_first_is_withdrawn(empty_desk):
    segments = "date,company_id,code,revenue_pct\n2025-01-02,A,999999999998,30\n2025-01-02,A,999999999999,70\n"
    empty_desk.add(rbics=segments)
    first = Import.objects.latest("pk")
    empty_desk.add(rbics=segments + "2025-01-02,B,999999999999,100\n")
    withdraw(empty_desk.analyst, first, "Sent again")
    assert revenue_splits({"A"}, OCTOBER) == {"A": [("999999999999", 70), ("999999999998", 30)]}
    assert revenue_splits({"A"}, date(2025, 1, 1)) == {}


def test_an_exposure_score_is_traced_to_its_segments(empty_desk, page):
    load(empty_desk, [solar("HALF", 60), *row("S", 30, solar)])
    rebalance = empty_desk.draft(OCTOBER, "global-clean-energy")
    text = page(empty_desk.analyst).get(f"{rebalance.get_absolute_url()}security/?id=HALF").text
    assert "401015201520" in text and "60%" in text

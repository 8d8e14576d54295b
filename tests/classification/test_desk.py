import re
from datetime import date

import pandas as pd
import pytest

from indexapp.classification.models import Judgement
from indexapp.classification.questions import revenue_splits
from indexapp.classification.services import classify
from indexapp.core.errors import InvalidInput, NotAllowed
from indexapp.core.models import AuditEvent
from indexapp.distribution.proformas import publish
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import withdraw
from indexapp.rebalances.services import deciding, exceptions, preparing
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


NEW = "/classification/company/?id=NEW"


def watered(desk):
    """A draft in which NEW is a constituent, by decisions that were imported long before."""
    load(desk, [*row("U", 8, water), *row("E", 8, water, cluster="equipment"), water("NEW", size=700)])
    rebalance = desk.draft(OCTOBER, "global-water")
    assert "NEW" in rebalance.run.constituents().index
    return rebalance


def opened(session):
    """What the company's form would send if nothing were touched."""
    answer = session.get(NEW)
    version = re.search(r'name="opened_version" value="([^"]+)"', answer.text)[1]
    return {**answer.context["form"].initial, "opened_version": version, "reason": "The report was misread"}


def test_a_decision_goes_back_to_undecided_and_what_rested_on_it_follows(empty_desk, page, make_user):
    rebalance = deciding.submit(empty_desk.analyst, watered(empty_desk))
    both = make_user("both", "analyst", "approver")
    session = page(both)
    assert "NEW is undecided again" in session.post(NEW, opened(session) | {"water_exposure": ""}, follow=True).text
    assert [each["company"] for each in undecided(page, both)] == ["NEW"]
    assert "NEW would be out" in empty_desk.settled(rebalance).check_finding
    with pytest.raises(NotAllowed):
        deciding.approve(both, rebalance, rebalance.run.result_hash, accept_new_data=True)
    with pytest.raises(InvalidInput, match="undecided already"):
        classify(both, "NEW", {"water_exposure": ""}, "Again")
    assert "“Undecided” from" in AuditEvent.objects.get(action="company.classified").summary

    rebalance = empty_desk.recalculated(rebalance)
    assert "NEW" not in rebalance.run.constituents().index and rebalance.run.summary["undecided"][0]["count"] == 1
    withdraw(both, Import.objects.latest("pk"), "It was right after all")
    assert undecided(page, both) == [] and "Withdrawn" in session.get(NEW).text
    assert "NEW" in empty_desk.recalculated(rebalance).run.constituents().index


def test_going_back_holds_for_every_rebalance_that_asks(empty_desk):
    first = watered(empty_desk)
    empty_desk.add(designations="date,company_id,name,value\n2025-10-01,NEW,water_exposure,0.5\n")
    later = preparing.prepare_special(empty_desk.analyst, "global-water", date(2025, 10, 1), date(2025, 10, 24), "Why")
    assert "NEW" in empty_desk.settled(later).run.constituents().index
    classify(empty_desk.analyst, "NEW", {"water_exposure": ""}, "The report was misread")
    empty_desk.run_jobs()
    for rebalance in (first, later):
        assert "NEW" not in empty_desk.recalculated(rebalance).run.constituents().index


def test_an_old_tab_does_not_take_back_a_decision_made_since(empty_desk, page):
    load(empty_desk, [Firm("NEW", gics="55104010")])
    empty_desk.draft(OCTOBER, "global-water")
    session = page(empty_desk.analyst)
    old = opened(session)
    classify(empty_desk.analyst, "NEW", {"water_exposure": "1"}, "Annual report")
    refused = session.post(NEW, old)
    assert "changed since you opened it" in refused.text and Judgement.objects.count() == 1
    assert refused.context["form"].initial == {"water_exposure": "1", "reason": old["reason"]}


def test_a_value_that_is_spelt_otherwise_is_not_taken_back_by_saving_another(empty_desk, page):
    rebalance = watered(empty_desk)
    empty_desk.add(designations="date,company_id,name,value\n2025-01-06,NEW,water_exposure,1.00\n")
    empty_desk.recalculated(rebalance)
    session = page(empty_desk.analyst)
    assert '<option value="1.00" selected>' in session.get(NEW).text
    session.post(NEW, opened(session) | {"water_cluster": "equipment"})
    assert list(Judgement.objects.values_list("name", "value")) == [("water_cluster", "equipment")]


def test_an_override_of_a_clean_energy_score_is_asked_for_again_at_the_next_reconstitution(empty_desk, page):
    tables = frames([*row("P", 30, solar), solar("F")], "2024-09-02", "2026-04-10")
    faded = tables["rbics"].query("company_id == 'F'").assign(date="2025-06-02", revenue_pct=5)
    tables["rbics"] = pd.concat([tables["rbics"], faded])
    early = {**tables, "prices": tables["prices"].query("date <= '2025-10-10'")}
    empty_desk.add(**{name: frame.to_csv(index=False) for name, frame in early.items()})
    empty_desk.published(date(2025, 4, 18), "global-clean-energy")
    empty_desk.published(date(2025, 7, 18), "global-clean-energy")

    def override(day):
        rebalance = empty_desk.draft(day, "global-clean-energy")
        assert [each["company"] for each in undecided(page, empty_desk.analyst)] == ["F"]
        sent = {"clean_energy_exposure": "0.5", "reason": "Segment report"}
        assert page(empty_desk.analyst).post("/classification/company/?id=F", sent).status_code == 302
        empty_desk.run_jobs()
        rebalance = empty_desk.recalculated(rebalance)
        assert "F" in rebalance.run.constituents().index
        return rebalance

    october = deciding.submit(empty_desk.analyst, override(OCTOBER))
    empty_desk.settled(
        publish(empty_desk.approver, deciding.approve(empty_desk.approver, october, october.run.result_hash))
    )
    empty_desk.add(prices=tables["prices"].query("date > '2025-10-10'").to_csv(index=False))
    empty_desk.published(date(2026, 1, 16), "global-clean-energy")
    override(date(2026, 4, 17))

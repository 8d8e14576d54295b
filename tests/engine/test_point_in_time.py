"""Unless a case says otherwise, the reference date is 2025-03-31 and the effective date 2025-04-30."""

from datetime import date

import pytest

from methodologies import DataError
from methodologies.data.research import Research
from tests.engine.markets import BANKS, GLOBAL_LISTS, Line, Sample, excluded, outcomes, weights


def pair():
    return Sample(Line("A"), Line("B"))


@pytest.mark.parametrize(
    ("dataset", "row", "rule"),
    [
        ("esg_scores", {"company_id": "B", "score": None}, "esg-score"),
        ("gss", {"company_id": "B", "status": "non_compliant"}, "global-compact"),
        ("involvement", {"company_id": "B", "category": "oil_sands", "revenue_pct": 50}, "business-activities"),
        ("shares", {"security_id": "B", "shares": 1000, "iwf": 0}, "fmc"),
    ],
)
def test_a_row_counts_on_the_reference_date_and_not_a_day_later(dataset, row, rule):
    assert excluded(pair().add(dataset, date="2025-03-31", **row).screen()) == {"B": rule}
    assert excluded(pair().add(dataset, date="2025-04-01", **row).screen()) == {}


@pytest.mark.parametrize(("day", "gics"), [("2025-03-31", BANKS), ("2025-04-01", "45103010")])
def test_a_reclassification_counts_from_its_date(day, gics):
    sample = Sample(Line("A"))
    sample.add("securities", **sample.rows["securities"][0] | {"date": day, "gics": BANKS})
    assert sample.screen().lines["gics"]["A"] == gics


def test_a_security_first_described_after_the_reference_date_is_out():
    sample = pair()
    sample.rows["securities"][1]["date"] = "2025-04-01"
    assert outcomes(sample.screen(), "universe") == {"A": "passed", "B": "not_described"}


@pytest.mark.parametrize(
    ("day", "announced", "members"),
    [
        ("2025-04-15", None, "AC"),
        ("2025-05-01", None, "AC"),
        ("2025-05-02", None, "AB"),
        ("2025-05-01", "2025-04-30", "AC"),
        ("2025-05-01", "2025-05-01", "AB"),
    ],
)
def test_the_universe_is_the_list_at_the_open_after_the_effective_date_as_far_as_known(day, announced, members):
    sample = Sample(Line("A"), Line("B"), Line("C", lists=GLOBAL_LISTS)).new_list(day, "AC", announced=announced)
    assert "".join(weights(sample.screen())) == members


def test_a_constituent_that_left_the_parent_is_explained():
    result = pair().new_list("2025-04-15", "A").screen(current="AB")
    assert result.reasons()["B"] == "No longer in the parent: not on the sp500 list of 2025-04-15."


@pytest.mark.parametrize(
    ("ex_date", "announced", "members"),
    [("2025-05-01", None, "A"), ("2025-05-02", None, "AB"), ("2025-05-01", "2025-05-01", "AB")],
)
def test_a_known_delisting_takes_a_security_off_the_list(ex_date, announced, members):
    sample = pair().add("corporate_actions", ex_date=ex_date, security_id="B", type="delisting", announced=announced)
    assert "".join(weights(sample.screen())) == members


def test_a_list_that_lags_a_delisting_does_not_bring_the_security_back_unless_it_trades_again():
    sample = pair().new_list("2025-03-03", "AB")
    sample.add("corporate_actions", ex_date="2025-02-10", security_id="B", type="delisting")
    assert excluded(sample.screen()) == {}
    sample.drop("prices", lambda row: row["security_id"] == "B" and row["date"] >= "2025-02-10")
    assert sample.screen().reasons()["B"] == "Delisted from 2025-02-10."


@pytest.mark.parametrize(("announced", "weight"), [("2025-03-31", 0.75), ("2025-04-01", 0.5)])
def test_a_share_count_is_unknown_until_announced(announced, weight):
    sample = pair().add("shares", date="2025-03-21", security_id="B", shares=300_000, iwf=1, announced=announced)
    assert weights(sample.screen())["B"] == weight


@pytest.mark.parametrize(("effective", "score", "out"), [("2023-04-28", 60, "B"), ("2024-04-30", 70, "C")])
def test_the_providers_change_in_april_2024(effective, score, out):
    sample = Sample(Line("A"), Line("B"), Line("C"))
    for provider, value in (("S&P DJI", 60), ("sp_global", 70), ("", 80)):
        sample.add("esg_scores", date="2023-01-03", company_id="A", score=value, provider=provider)
    for provider, company in (("Sustainalytics", "B"), ("S&P Global", "C")):
        breach = {"category": "oil_sands", "revenue_pct": 9}
        sample.add("involvement", date="2023-01-03", company_id=company, provider=provider, **breach)
    result = sample.screen(effective)
    assert (result.measures["esg-score"]["A"], list(excluded(result))) == (score, [out])


def test_a_later_row_with_no_provider_replaces_a_named_one():
    sample = pair().add("esg_scores", date="2024-01-02", company_id="A", score=60, provider="S&P Global")
    sample.add("esg_scores", date="2024-01-03", company_id="A", score=70)
    assert sample.screen().measures["esg-score"]["A"] == 70


def test_a_score_from_another_provider_alone_is_not_used_and_raises_a_warning():
    sample = Sample(Line("A"), Line("B", score=None))
    result = sample.add("esg_scores", date="2024-01-02", company_id="B", score=60, provider="S&P DJI").screen()
    assert excluded(result) == {"B": "esg-score"}
    assert "only from S&P DJI; this version reads S&P Global" in result.notices[0].text


def test_one_provider_spelt_two_ways_for_one_record_is_refused():
    sample = Sample(Line("A"), padding=False)
    for provider in ("S&P Global", "sp_global"):
        sample.add("esg_scores", date="2024-01-02", company_id="A", score=60, provider=provider)
    with pytest.raises(DataError, match="esg_scores, row 3: provider is 'sp_global', but esg_scores, row 2"):
        sample.screen()


def test_a_first_score_under_two_spellings_is_refused_under_the_backward_assumption():
    sample = Sample(Line("A", score=None), padding=False)
    for provider, score in (("S&P Global", 10), ("sp_global", 90)):
        sample.add("esg_scores", date="2025-01-02", company_id="A", score=score, provider=provider)
    with pytest.raises(DataError, match="Spell the provider one way"):
        Research("esg_scores", "score", "S&P Global").backfilled(sample.market(), date(2024, 1, 2))


def test_a_list_with_no_securities_names_the_missing_dataset():
    market = Sample(Line("A"), days=()).drop("securities", lambda row: True).market()
    with pytest.raises(DataError, match="The dataset securities is missing"):
        market.members("sp500", date(2025, 1, 2))

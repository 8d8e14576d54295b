"""Today is Monday 2025-05-19. The prices end on 2025-05-06, so were due three weekdays later, on the 9th."""

from datetime import date

import pytest
from django.utils import timezone

from indexapp.marketdata.models import Import
from indexapp.marketdata.withdrawing import withdraw
from indexapp.quality.dataset_status import late_datasets
from indexapp.volatility.models import VixValue
from tests.closes.market import daily_sample
from tests.quality.test_findings import text

LEVELS = "date,universe,return_type,currency,level\n"
FX = "date,currency,per_usd\n2025-05-06,CAD,1.4\n"


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2025, 5, 19))
    # What each of the indices lacks is most of a survey's time, and has no part in lateness.
    monkeypatch.setattr("indexapp.quality.survey_job.index_ids", list)


def late(*names):
    return {each.title: each.days_late for each in late_datasets() if each.name in names}


def test_nothing_is_late_until_an_index_is_live_and_then_only_what_it_uses(empty_desk, page):
    market = daily_sample().add("carbon", date="2020-01-02", company_id="A", carbon_to_revenue=1)
    empty_desk.load(market)
    empty_desk.add(fx=FX, benchmark_levels=LEVELS + "2025-05-06,sp-brazil-bmi,pr,BRL,100\n")
    session = page(empty_desk.analyst)
    assert late_datasets() == [] and "days late" not in text(session.get("/"))
    empty_desk.published()
    assert late("prices", "carbon", "fx", "benchmark_levels") == {"Prices": 10}
    assert "The last is dated 2025-05-06; the next is 10 days late" in text(session.get("/"))
    assert "2020-01-02 No live index uses it" in text(session.get("/data/"))


def test_research_is_late_if_a_live_rule_reads_it(live, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2027, 5, 19))
    assert late("esg_scores", "gss").keys() == {"ESG scores", "Global Standards Screening"}


def test_fx_is_late_if_a_live_index_converts(empty_desk):
    market = daily_sample().add("fx", date="2025-03-31", currency="CAD", per_usd=1.4)
    next(row for row in market.rows["securities"] if row["security_id"] == "F")["currency"] = "CAD"
    empty_desk.load(market)
    empty_desk.published()
    assert late("fx") == {"FX rates": 46}


def test_another_indexs_levels_do_not_make_the_parents_timely(live):
    live.add(benchmark_levels=LEVELS + "2025-05-06,sp500,pr,USD,100\n")
    first = Import.objects.latest("pk")
    live.add(benchmark_levels=LEVELS + "2025-05-06,sp500,pr,USD,100\n2025-05-16,sp-brazil-bmi,pr,BRL,100\n")
    assert late("benchmark_levels") == {"Benchmark levels (S&P 500)": 10}
    withdraw(live.analyst, first, "Sent twice")
    assert late("benchmark_levels") == {"Benchmark levels (S&P 500)": 10}
    live.add(benchmark_levels=LEVELS + "2025-05-16,sp500,pr,USD,100\n")
    assert late("benchmark_levels") == {}


def test_rates_are_late_once_a_volatility_index_has_published(empty_desk):
    empty_desk.add(rates="date,expiry,rate_pct\n2025-05-06,2025-06-18,4\n")
    assert late("rates") == {}
    published = {"time": timezone.now(), "date": date(2025, 5, 6), "quote_file_ids": [], "last_file_id": 1}
    VixValue.objects.create(index_id="b3-ibovespa-vix", vix=20, status="calculated", **published)
    assert late("rates") == {"Interest rates": 10}


def test_a_mistyped_year_does_not_make_a_dataset_timely(live, page):
    live.add(prices="date,security_id,close\n2025-05-07,A,10\n2062-05-08,A,10\n")
    assert late("prices") == {"Prices": 7}
    assert "rows dated up to 2062-05-08" in text(page(live.analyst).get("/data/"))

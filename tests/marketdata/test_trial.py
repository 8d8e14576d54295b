"""The preview's trial of the close. The index is live to 2025-05-06, and A is 40% of it."""

import pytest

from indexapp.closes import upload_trial
from indexapp.indices.models import LiveIndex
from indexapp.marketdata import previews
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.quality.models import Finding
from tests.closes.market import MAY_6, MAY_7, levels, prices

CLOSES = "date,security_id,close\n"
ACTIONS = "ex_date,security_id,type,amount\n"


@pytest.fixture
def tried(api, empty_desk):
    """Uploads files, and gives the API's `trial`. The upload is kept as `tried.delivery`."""

    def upload(**texts):
        files = [(f"{name}.csv", text.encode()) for name, text in texts.items()]
        upload.delivery = empty_desk.settled(previews.upload(empty_desk.analyst, files))
        return again()

    def again():
        return api(empty_desk.analyst).get(f"/api/v1/uploads/{upload.delivery.pk}/").json()["trial"]

    upload.again = again
    upload.confirm = lambda: empty_desk.settled(previews.confirm(empty_desk.analyst, upload.delivery))
    return upload


@pytest.fixture
def trials(monkeypatch):
    made, real = [], upload_trial.would_hold
    monkeypatch.setattr(upload_trial, "would_hold", lambda market: made.append(1) or real(market))
    return made


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"prices": prices(MAY_7, D=100)}, "from 10 on 2025-05-06 to 100 on 2025-05-07"),
        ({"prices": prices(MAY_7), "corporate_actions": ACTIONS + "2025-05-07,A,dividend,2\n"}, "dividend of 2"),
        ({"prices": prices(MAY_7), "second_prices": CLOSES + "2025-05-07,A,10.1\n"}, "(10 against 10.1)"),
    ],
    ids=["price", "dividend", "second source"],
)
def test_it_foretells_the_hold_that_the_import_brings_and_changes_nothing(live, tried, trials, texts, cause):
    live.add(second_prices=prices(MAY_6))
    imports, findings = current_imports(), Finding.objects.count()
    (held,) = tried(**texts)["indices"]
    assert (held["index_name"], held["day"], held["changed_days"]) == ("S&P 500 ESG Index", "2025-05-07", [])
    assert cause in " ".join(held["sentences"]) and not held["held_already"]
    assert (current_imports(), Finding.objects.count()) == (imports, findings)
    assert str(market_of(imports).prices.dates[-1]) == "2025-05-06" and not LiveIndex.objects.get().stop_reason
    assert tried.confirm().status == "imported" and len(trials) == 1
    state = LiveIndex.objects.get()
    assert (state.stopped_on, max(levels())) == (MAY_7, MAY_6) and cause in state.stop_reason


def test_an_upload_that_leaves_a_hold_and_one_that_cures_it(live, tried):
    live.add(prices=prices(MAY_7, D=100))
    assert [each["held_already"] for each in tried(prices=prices(MAY_7, D=100, A=10.1))["indices"]] == [True]
    assert tried(prices=prices(MAY_7, D=10.2)) == {"indices": [], "error": "", "outdated": False}
    live.add(prices=CLOSES + "2025-05-07,F,10.1\n")
    assert tried.again()["outdated"]


def test_a_corrected_close_names_the_published_days_that_would_change(live, tried):
    (changed,) = tried(prices=CLOSES + "2025-05-06,A,10.1\n")["indices"]
    assert (changed["sentences"], changed["changed_days"]) == ([], ["2025-05-06"])


def test_a_close_in_the_future_neither_holds_nor_publishes_anything(live, tried, page):
    assert tried(prices=prices(MAY_7, A=10.1) + "2062-05-08,A,10\n")["indices"] == []
    tried.confirm()
    assert max(levels()) == MAY_7 and not LiveIndex.objects.get().stop_reason
    live.add(prices=prices("2025-05-08"))
    assert str(max(levels())) == "2025-05-08" and not LiveIndex.objects.get().stop_reason
    for address in ("/", "/indices/sp500-esg/", "/close/"):
        assert "2062-" not in page(live.analyst).get(address, follow=True).text


def test_there_is_no_trial_without_a_live_index(desk, tried, trials):
    assert tried(prices=prices(MAY_7, D=100)) is None and not trials


def test_there_is_no_trial_without_news_that_the_close_reads(live, tried, trials):
    assert tried(esg_scores="date,company_id,score\n2025-05-07,A,1\n", prices=prices(MAY_6)) is None
    assert tried(prices=prices(MAY_7, D=-1)) is None and not trials


def test_a_failed_trial_shows_and_stops_no_import(live, tried, monkeypatch, page):
    def broken(market):
        LiveIndex.objects.raw("SELECT no_such_column")[0]

    monkeypatch.setattr(upload_trial, "would_hold", broken)
    assert "An unexpected error stopped it" in tried(prices=prices(MAY_7))["error"]
    shown = page(live.analyst).get(tried.delivery.get_absolute_url()).text
    assert "It could not be tried" in shown and "No live index would be held" not in shown
    assert tried.confirm().status == "imported" and max(levels()) == MAY_7

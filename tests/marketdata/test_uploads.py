import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from indexapp.core.errors import Refused
from indexapp.marketdata import previews, services
from indexapp.marketdata.models import Delivery, Import, Upload
from indexapp.marketdata.models.companies import EsgScore
from indexapp.marketdata.signals import imported
from indexapp.marketdata.snapshots import current_imports, loaded_datasets, market_of
from tests.committee import csv_rows
from tests.engine.reading.downloads import MASTER, ishares

SCORES = "date,company_id,score\n"
PRICES = "date,security_id,close\n"


@pytest.fixture(autouse=True)
def signals(monkeypatch):
    """The imports that were announced. Other apps' receivers, and the jobs that they queue, have their own tests."""
    sent = []
    monkeypatch.setattr(imported, "send", lambda sender, data_import: sent.append(data_import.pk))
    return sent


def values(dataset, column, imports=None):
    rows = market_of(imports or current_imports()).table(dataset)
    return list(rows.sort_values(list(rows.columns[:2]))[column])


def counts(job):
    return [(file.new, file.changed, file.unchanged) for file in Import.objects.get(job=job).files.order_by("pk")]


def test_only_news_is_stored_and_an_earlier_file_can_be_restored(empty_desk, signals):
    first = {
        "esg_scores": SCORES + "2025-01-02,A,1\n2025-01-02,B,\n",
        "prices": PRICES + "2025-01-31,A,1\n2025-02-03,A,2\n",
    }
    assert counts(empty_desk.add(**first)) == [(2, 0, 0), (2, 0, 0)]
    before = current_imports()
    assert counts(empty_desk.add(**first)) == [(0, 0, 2), (0, 0, 2)]
    assert current_imports() == before == signals
    second = {
        "esg_scores": SCORES + "2025-01-02,A,5\n2025-01-02,B,\n",
        "prices": PRICES + "2025-02-03,A,7\n2025-02-04,A,3\n",
    }
    assert counts(empty_desk.add(**second)) == [(0, 1, 1), (1, 1, 0)]
    assert EsgScore.objects.count() == 3
    assert counts(empty_desk.add(**first)) == [(0, 1, 1), (0, 1, 1)]
    assert (values("esg_scores", "score")[0], values("prices", "close")) == (1, [1, 2, 3])


def test_a_list_that_only_loses_a_member_has_changed(empty_desk):
    header = "date,universe,security_id\n"
    empty_desk.add(securities=MASTER, memberships=header + "2025-03-03,u,S1\n2025-03-03,u,S2\n")
    assert counts(empty_desk.add(memberships=header + "2025-03-03,u,S2\n2025-03-03,u,S1\n")) == [(0, 0, 2)]
    assert counts(empty_desk.add(memberships=header + "2025-03-03,u,S2\n")) == [(0, 1, 0)]
    assert values("memberships", "security_id") == ["S2"]


def test_a_withdrawal_keeps_past_views_and_what_a_later_file_repeated(empty_desk, analyst, signals):
    empty_desk.add(
        prices=PRICES + "2025-01-02,A,1\n2025-01-03,A,2\n",
        esg_scores=SCORES + "2025-01-02,A,1\n2025-01-02,B,2\n",
        fx="date,currency,per_usd\n2025-01-02,EUR,0.9\n",
    )
    empty_desk.add(prices=PRICES + "2025-01-03,A,2\n2025-01-06,A,3\n", esg_scores=SCORES + "2025-01-02,B,2\n")
    first, second = seen = current_imports()
    services.withdraw(analyst, Import.objects.get(pk=first), "Wrong vendor")
    assert (current_imports(), signals) == ([second], [first, second, first])
    assert (values("prices", "close"), values("esg_scores", "company_id")) == ([2, 3], ["B"])
    assert (values("prices", "close", seen), values("esg_scores", "company_id", seen)) == ([1, 2, 3], ["A", "B"])
    assert loaded_datasets() == {"prices", "esg_scores"} and not EsgScore.objects.filter(company_id="A").exists()
    with pytest.raises(Refused, match="withdrawn already"):
        services.withdraw(analyst, Import.objects.get(pk=first), "Again")


def test_an_import_whose_values_a_later_one_copied_is_withdrawn_after_it(empty_desk, analyst):
    empty_desk.add(holdings=ishares(("A", "ALPHA", "Financials", 5)))
    empty_desk.add(sectors="ticker,gics\nA,Insurance\n")
    holdings, sectors = Import.objects.order_by("pk")
    with pytest.raises(Refused, match=f"rows of import {sectors.pk} take values"):
        services.withdraw(analyst, holdings, "Wrong fund")
    assert values("securities", "gics") == ["4030"]
    services.withdraw(analyst, sectors, "Wrong list")
    assert values("securities", "gics") == ["40"]


def test_the_api_asks_previews_imports_remembers_and_withdraws(
    empty_desk, api, analyst, auditor, client_user, run_jobs
):
    empty_desk.add(securities=MASTER)
    client, content = api(analyst), b"Kennung;Note\nHLD.A;61,5\nNA;40\nGONE;3\n"

    def step(address, **body):
        response = client.post(address, body, format="multipart")
        assert response.status_code == 202, response.content
        run_jobs()
        return client.get(f"/api/v1/uploads/{response.json()['id']}/").json()

    upload = step("/api/v1/uploads/", files=[SimpleUploadedFile("vendor.csv", content)])
    address = f"/api/v1/uploads/{upload['id']}/"
    assert (upload["status"], upload["files"][0]["questions"][0]["key"]) == ("questions", "dataset")
    assert client.post(address + "confirm/").status_code == 409
    options = ["dataset=esg_scores", "column.Kennung=ticker", "column.Note=score", "date=2025-03-03", "match.HLD.A=S1"]
    upload = step(address + "answer/", option=options)
    assert upload["totals"] == {"new": 2, "changed": 0, "unchanged": 0, "rejected": 1}
    assert not EsgScore.objects.exists() and api(auditor).post(address + "confirm/").status_code == 403
    record = client.get(f"/api/v1/imports/{step(address + 'confirm/')['import_id']}/").json()
    assert values("esg_scores", "score") == [61.5, 40]
    original = client.get(f"/api/v1/imports/{record['id']}/originals/{record['files'][0]['upload']}/")
    assert b"".join(original.streaming_content) == content

    later = step("/api/v1/uploads/", files=[SimpleUploadedFile("v_2025-04-01.csv", b"Kennung;Note\nHLD-A;70\n")])
    assert (later["status"], later["totals"]["new"], later["totals"]["rejected"]) == ("ready", 1, 0)
    assert client.post(f"/api/v1/imports/{record['id']}/withdraw/", {"reason": "Stale"}).json()["withdrawn_at"]
    assert [api(client_user).get(f"/api/v1/{each}/").status_code for each in ("imports", "uploads")] == [403, 403]


def test_a_preview_that_other_data_has_overtaken_is_shown_again(empty_desk, analyst):
    delivery = empty_desk.settled(previews.upload(analyst, [("prices.csv", f"{PRICES}2025-01-02,A,1\n".encode())]))
    empty_desk.add(prices=PRICES + "2025-01-02,A,2\n")
    delivery = empty_desk.settled(previews.confirm(analyst, delivery))
    assert (delivery.status, delivery.totals["changed"], values("prices", "close")) == ("ready", 1, [2])
    assert empty_desk.settled(previews.confirm(analyst, delivery)).status == "imported"
    assert values("prices", "close") == [1]


def test_errors_are_shown_and_downloaded_as_text_and_nothing_is_stored(page, analyst, auditor, run_jobs):
    session = page(analyst)
    bad = SimpleUploadedFile("prices.csv", f"{PRICES}2025-01-02,A,=1+1\n2025-01-03,A,<b>\n".encode())
    address = session.post("/data/upload/", {"files": [bad, SimpleUploadedFile("securities.csv", MASTER.encode())]}).url
    (job,) = run_jobs()
    shown = session.get(address).content.decode()
    assert "<td>&lt;b&gt;</td>" in shown and 'name="confirm"' not in shown
    problems = csv_rows(session.get(address + "problems.csv").content)
    assert [problems[0][key] for key in ("row", "column", "value", "expected")] == [
        "2",
        "close",
        "'=1+1",
        "a number above 0",
    ]
    session.post(address + "decide/", {"job": job.pk, "confirm": ""})
    assert not run_jobs() and not Import.objects.exists()
    assert page(auditor).get("/data/upload/").status_code == 403
    session.post(address + "decide/", {"job": job.pk, "discard": ""})
    assert Delivery.objects.get().status == "discarded" and not Upload.objects.exists()
    assert (
        session.get("/data/templates/shares.csv").content.decode("utf-8-sig")
        == "date,security_id,shares,iwf,announced\n"
    )

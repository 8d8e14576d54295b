import hashlib

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from indexapp.closes import corrections
from indexapp.closes.models import Correction
from indexapp.core.frame_api import FrameView
from indexapp.distribution.models import Download, PublishedFile
from indexapp.rebalances.models import Rebalance
from tests.closes.market import MAY_2, MAY_7, prices
from tests.committee import csv_rows

INDEX = "/api/v1/indices/sp500-esg/"


def restate_may_2(desk):
    desk.add(prices=prices(MAY_2, A=11))
    desk.settled(corrections.decide(desk.approver, Correction.objects.get(), "Checked", restate=True))


def test_an_etag_holds_until_the_answer_changes(live, api, client_user, make_user, monkeypatch):
    client, outsider = api(client_user), api(make_user("outsider", "client", indices=["b3-quality"]))
    file = PublishedFile.objects.get(kind="levels", date=MAY_2)
    routes = {
        "latest": f"{INDEX}constituents/",
        "dated": f"{INDEX}constituents/?date=2025-05-02",
        "weekend": f"{INDEX}constituents/?date=2025-05-03",
        "first": f"{INDEX}constituents/?date=2025-05-02&revision=first",
        "levels": f"{INDEX}levels/",
        "file": file.get_absolute_url(),
        "proforma": f"/api/v1/rebalances/{Rebalance.objects.get().pk}/proforma.csv",
    }
    answers = {name: client.get(route) for name, route in routes.items()}
    assert answers["file"]["ETag"] == f'"{hashlib.sha256(answers["file"].content).hexdigest()}"'
    assert client.get(routes["latest"], HTTP_ACCEPT="text/csv")["ETag"] != answers["latest"]["ETag"]

    def asked(caller):
        return {name: caller.get(routes[name], HTTP_IF_NONE_MATCH=each["ETag"]) for name, each in answers.items()}

    with monkeypatch.context() as patch, CaptureQueriesContext(connection) as queries:
        patch.delattr(FrameView, "_encode")
        assert {(each.status_code, each.content) for each in asked(client).values()} == {(304, b"")}
        assert not [each for each in queries if 'publishedfile"."content' in each["sql"]]
        with CaptureQueriesContext(connection) as hot:
            assert client.get(routes["latest"]).content == answers["latest"].content
        assert len(hot) == 4
    assert {each.status_code for each in asked(outsider).values()} == {404}
    assert outsider.get(routes["latest"]).status_code == 404

    restate_may_2(live)
    changed = {name: each.json()["results"] for name, each in asked(client).items() if each.status_code != 304}
    assert set(changed) == {"dated", "weekend", "levels"}
    assert changed["dated"][0]["price"] == changed["weekend"][0]["price"] == 11
    live.add(prices=prices(MAY_7))
    assert asked(client)["latest"].json()["results"][0]["date"] == "2025-05-07"


def test_a_days_files_have_checksums_and_revisions_are_traced(live, page, client_user, make_user):
    restate_may_2(live)
    session, outsider = page(client_user), page(make_user("outsider", "client", indices=["b3-quality"]))
    first, second = PublishedFile.objects.filter(kind="levels", date=MAY_2).order_by("revision")
    old, new = (hashlib.sha256(session.get(each.get_absolute_url()).content).hexdigest() for each in (first, second))
    day = session.get("/portal/dates/?date=2025-05-02").text
    assert new in day and old not in day and "Earlier: 2025-05-01" in day and "Later: 2025-05-05" in day
    assert "sp500-esg_20250506_levels" in session.get("/portal/dates/").text
    sums = "/portal/dates/?date=2025-05-02&export=sha256"
    assert f"{new}  sp500-esg_20250502_levels_r2.sdl" in session.get(sums).text.splitlines()
    trace = session.get(f"/portal/files/{first.pk}/").text
    assert "has been replaced" in trace and trace.index(new) < trace.index(old)
    assert old in session.get(f"/portal/files/?q={old}").text
    assert session.get("/portal/dates/?date=2025-02-30").status_code == 400
    assert session.get("/portal/dates/?date=03/04/2025").status_code == 400
    home = session.get("/portal/").context["published"][0][3]
    assert [(each.kind, str(each.date)) for each in home] == [
        (kind, "2025-05-06") for kind in ("levels", "close", "open", "events")
    ]
    assert outsider.get(f"/portal/files/{first.pk}/").status_code == 404
    assert outsider.get(sums).text == "" and "Nothing has been published" in outsider.get("/portal/dates/").text


def test_every_file_that_leaves_is_on_record(live, api, page, client_user, admin, auditor):
    client, proforma = api(client_user), f"/api/v1/rebalances/{Rebalance.objects.get().pk}/proforma.sdc"
    fetched = client.get(proforma)
    client.get(proforma, HTTP_IF_NONE_MATCH=fetched["ETag"])
    client.head(proforma)
    client.get(f"{INDEX}levels/")
    for _ in range(2):
        client.get(f"{INDEX}constituents/?format=csv")
    page(live.analyst).get("/indices/sp500-esg/levels/?export=csv")
    rows = csv_rows(page(admin).get("/people/downloads/?export=csv&sort=at").content)
    token = client_user.tokens.get().prefix
    assert [(row["person_username"], row["organisation"], row["name"], row["through"]) for row in rows] == [
        ("client", "client", "sp500-esg_20250430_proforma.sdc", token),
        *[("client", "client", "sp500-esg_20250506_close.csv", token)] * 2,
        ("analyst", "", "sp500-esg_levels.csv", "browser"),
    ]
    assert {row["index_id"] for row in rows} == {"sp500-esg"}
    assert rows[0]["sha256"] == hashlib.sha256(fetched.content).hexdigest()
    assert "1 of 5 downloads" in page(auditor).get("/people/downloads/?q=client+proforma").text
    assert {page(each).get("/people/downloads/").status_code for each in (client_user, live.analyst)} == {403}
    page(live.analyst).get("/indices/sp500-esg/definition.yaml")
    assert Download.objects.get(name="sp500-esg.yaml").index_id == "sp500-esg"
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        Download.objects.all().delete()

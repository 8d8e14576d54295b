"""The example extension in the application, and the storage of any dataset that has no model."""

from io import StringIO

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from indexapp.core.jobs import run_job
from indexapp.distribution.proformas import publish
from indexapp.marketdata import previews
from indexapp.marketdata.snapshots import current_imports, last_date_by, market_of
from indexapp.marketdata.withdrawing import withdraw
from indexapp.quality import survey_job
from indexapp.quality.models import Survey
from indexapp.rebalances.services import deciding
from indexapp.rebalances.services.freshness import freshness
from methodologies import DataError
from methodologies.data import read_dataset
from methodologies.extension import Column, Kind
from tests.closes.market import upload
from tests.committee import EFFECTIVE, csv_rows
from tests.extensions.water import HEADER, INDEX, WATER, WEIGHTS
from tests.identities.files import SECURITIES, security, stored
from tests.replay.test_replay import pack_weights, replayed

MEASURES = "date,security_id,name,value\n"


@pytest.fixture
def add(empty_desk):
    return lambda **texts: upload(empty_desk, empty_desk.analyst, **texts)


def water(**options):
    return stored("water_use", "company_id", "stressed_m3", **options)


def test_the_example_reaches_a_clients_file_and_replays(desk, package, add, api, make_user, tmp_path, capsys):
    analyst = api(desk.analyst)
    file = SimpleUploadedFile("survey.csv", WATER.replace("company_id", "Ticker").encode())
    address = f"/api/v1/uploads/{analyst.post('/api/v1/uploads/', {'files': [file]}, format='multipart').json()['id']}/"
    desk.run_jobs()
    assert analyst.get(address).json()["files"][0]["counts"] == [
        {"dataset": "water_use", "new": 4, "changed": 0, "unchanged": 0, "rejected": 0}
    ]
    analyst.post(f"{address}confirm/")
    desk.run_jobs()

    rebalance = desk.draft(EFFECTIVE, INDEX)
    first, rebalance = rebalance.run, deciding.submit(desk.analyst, rebalance)
    correction = add(water_use=HEADER + "2024-12-31,B,200,8\n")
    assert freshness(desk.settled(rebalance)).state == "changed"
    withdraw(desk.analyst, correction, "A digit was lost")
    assert freshness(desk.settled(rebalance)).state == "current"
    desk.settled(publish(desk.approver, deciding.approve(desk.approver, rebalance, rebalance.run.result_hash)))

    client = api(make_user("fund", "client", indices=[INDEX]))
    rows = csv_rows(client.get(f"/api/v1/rebalances/{rebalance.pk}/proforma.csv").content)
    assert {row["security_id"]: float(row["weight"]) for row in rows} == pytest.approx(WEIGHTS)
    add(water_use=HEADER + "2024-12-31,C,50,49\n")
    assert replayed("--all").endswith("1 run confirmed.\n")
    assert pack_weights(desk, first, tmp_path, capsys) == pytest.approx(WEIGHTS)
    package.uninstall()
    with pytest.raises(CommandError):
        call_command("replay", first.pk, stdout=(said := StringIO()))
    assert "indexdesk-water 1.0, which is not installed" in said.getvalue()


def test_rows_come_back_with_the_same_types_and_digits_and_records_are_replaced_whole(package, add):
    kinds = {"basin": Kind.TEXT, "litres": Kind.NUMBER, "audited": Kind.FLAG, "seen": Kind.TIME, "announced": Kind.DATE}
    own = tuple(Column(name, kind, optional=True) for name, kind in kinds.items())
    package.install(columns=(Column("date", Kind.DATE), Column("company_id"), *own), within=("basin",), checks=())
    header = f"date,company_id,{','.join(kinds)}\n"
    text = header + "2025-01-02,007,NA,0.30000000000000004,true,2025-01-02T10:30:00-03:00,\n2025-01-02,007,Nile,,,,\n"
    add(water_use=text)
    expected, found = read_dataset("water_use.csv", text.encode()).rows, market_of(current_imports()).table("water_use")
    pd.testing.assert_frame_equal(found.drop(columns="source"), expected.drop(columns="source"), check_exact=True)
    assert add(water_use=text).files.get().unchanged == 2
    add(water_use=header + "2025-01-02,007,Po,1,,,\n")
    assert stored("water_use", "company_id", "basin") == ["007 Po"]


def test_a_repeated_row_outlives_the_withdrawal_of_its_first_import(add, analyst):
    first = add(security_measures=MEASURES + "2025-01-02,A,signal,1\n2025-01-02,B,signal,2\n")
    second = add(security_measures=MEASURES + "2025-01-02,A,signal,1\n2025-02-03,A,signal,3\n2025-03-03,A,signal,\n")
    assert (second.files.get().new, second.files.get().unchanged) == (2, 1)
    withdraw(analyst, first, "The wrong vendor")
    assert stored("security_measures", "security_id", "value") == ["A", "A 1.0", "A 3.0"]
    assert stored("security_measures", "security_id", "value", import_ids=[first.pk]) == ["A 1.0", "B 2.0"]
    assert str(last_date_by("security_measures", pd.Timestamp("2025-02-20").date())) == "2025-02-03"


def split(desk):
    terms = {"day": "2023-06-01", "side": "from", "name": "Rovato Labs", "delisted": True}
    return desk.settled(
        previews.change_identity(desk.analyst, "split_security", "Split", "Why", security_id="RVT", **terms)
    )


@pytest.fixture
def rivet(package, add):
    """Gives the import of its use of water."""
    add(
        securities=SECURITIES + security("RVT", "Rivet Mills"),
        prices="date,security_id,close\n2020-03-02,RVT,5\n2023-06-01,RVT,80\n",
        memberships="date,universe,security_id\n2020-03-02,sp500,RVT\n",
        security_measures=MEASURES + "2020-03-02,RVT,signal,1.25\n2023-06-01,RVT,signal,2.75\n",
    )
    return add(water_use=HEADER + "2020-03-02,RVT,9000,3111\n2023-06-01,RVT,9000,4222\n")


def test_rows_follow_a_split_of_identity_and_show_on_the_securitys_page(rivet, empty_desk, page):
    desk = empty_desk
    change = desk.settled(previews.confirm(desk.analyst, split(desk))).data_import
    assert water() == ["RVT 3111.0", "RVT~2 4222.0"]
    assert stored("security_measures", "security_id", "value") == ["RVT 1.25", "RVT~2 2.75"]
    shown = page(desk.analyst).get("/data/security/?id=RVT").text
    assert ">3,111<" in shown and ">1.25<" in shown and "4,222" not in shown and "2.75" not in shown
    withdraw(desk.analyst, change, "A mistake")
    assert water() == ["RVT 3111.0", "RVT 4222.0"]


@pytest.mark.parametrize(
    ("is_removed", "cause"), [(True, "no installed extension has this dataset"), (False, "column stressed_m3 is gone")]
)
def test_rows_that_no_longer_fit_are_kept_and_say_why(rivet, package, empty_desk, page, monkeypatch, is_removed, cause):
    desk, session = empty_desk, page(empty_desk.analyst)
    monkeypatch.setattr(survey_job, "index_ids", list)

    def survey():
        job = survey_job.queue_survey()
        run_job(job.pk)
        assert desk.settled(job).status == "succeeded", job.error
        return Survey.objects.get().datasets

    assert survey()["water_use"]["rows"] == 2 and "Water use" in session.get("/data/").text
    assert session.get("/data/templates/water_use.csv").content.decode("utf-8-sig").split() == HEADER.split()
    dataset = package.install()
    assert len(water()) == 2
    package.uninstall() if is_removed else package.install(columns=dataset.columns[:3], checks=())

    with pytest.raises(DataError, match=f"Water use .* from import {rivet.pk} are kept, .*{cause}"):
        market_of(current_imports()).table("water_use")
    assert cause in session.get("/data/").text and cause in split(desk).error
    for address in ("security/?id=RVT", "securities/?without=water_use", "readiness/", f"imports/{rivet.pk}/"):
        assert session.get(f"/data/{address}").status_code == 200
    desk.add(shares="date,security_id,shares,iwf\n2020-03-02,RVT,100,1\n")
    assert {"shares", "water_use"} & survey().keys() == {"shares"}
    if not is_removed:
        assert cause in desk.add(water_use="date,company_id,drawn_m3\n2024-01-02,RVT,5\n").error

    package.install(columns=dataset.columns[::-1], checks=dataset.checks)
    assert water() == ["RVT 3111.0", "RVT 4222.0"]
    package.install(columns=dataset.columns[:3], checks=())
    withdraw(desk.analyst, rivet, "Its columns have changed")
    assert desk.add(water_use="date,company_id,drawn_m3\n2024-01-02,RVT,5\n").status == "succeeded"

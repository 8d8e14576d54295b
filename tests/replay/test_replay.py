import hashlib
import json
import subprocess
import sys
import zipfile
from io import BytesIO, StringIO

import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from indexapp.core.models import AuditEvent
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import withdraw
from indexapp.rebalances.models import Run
from indexapp.replay import services
from methodologies.cli.main import main
from tests.committee import WEIGHTS, csv_rows
from tests.flush import without_triggers
from tests.replay.steps import COAL_LIMIT, COMPOSITE, REVIEW, continent, excepted, non_compliant, removal

CORRECTIONS = {
    "esg_scores": "date,company_id,score\n2018-01-02,E,99\n",
    "shares": "date,security_id,shares,iwf\n2018-01-02,A,1234,0.5\n",
}


def replayed(*arguments):
    out = StringIO()
    call_command("replay", *arguments, stdout=out)
    return out.getvalue()


def pack_weights(desk, run, folder, capsys):
    """What the engine's command gives for the run's pack."""
    pack = desk.settled(services.request_pack(desk.analyst, run))
    assert pack.job.error == ""
    (folder / "pack.zip").write_bytes(pack.content)
    assert main(["replay", str(folder / "pack.zip")]) == 0
    out, said = capsys.readouterr()
    assert run.result_hash in said
    return {row["security_id"]: float(row["weight"]) for row in csv_rows(out.encode()) if row["status"] == "in"}


def test_every_kind_of_run_replays_after_its_data_is_corrected_or_withdrawn(live, tmp_path, capsys):
    first, removed = Run.objects.get(), removal(live, "B")
    news = Import.objects.get(job=live.add(gss=non_compliant("C", "2025-05-15")))
    review = live.draft(REVIEW)
    reviewed = review.run
    live.add(**CORRECTIONS)
    withdraw(live.analyst, news, "The wrong company")
    assert "C" in live.recalculated(review).run.constituents().index
    assert replayed("--all").endswith("4 runs confirmed.\n")
    for run, held in ((first, "ABCDG"), (removed, "ACDG"), (reviewed, "ADG")):
        expected = {name: WEIGHTS[name] / sum(WEIGHTS[each] for each in held) for name in held}
        assert pack_weights(live, run, tmp_path, capsys) == pytest.approx(expected)


def test_a_composite_and_exceptions_replay_after_they_have_changed(empty_desk, tmp_path, capsys):
    desk = empty_desk
    desk.load(continent())
    composite = desk.draft(*COMPOSITE).run
    component = Run.objects.get(rebalance__index_id="united-states-esg").rebalance
    for terms in (("relax", COAL_LIMIT, "15"), ("keep_in", "E"), ("move_date", "reference_date", "2025-03-28")):
        run = excepted(desk, component, *terms)
    desk.add(**CORRECTIONS)
    assert replayed(composite.pk, run.pk).endswith("2 runs confirmed.\n")
    assert pack_weights(desk, composite, tmp_path, capsys) == pytest.approx(WEIGHTS)
    sizes = {"A": 40, "B": 22, "E": 10, "F": 13}
    assert pack_weights(desk, run, tmp_path, capsys) == pytest.approx({name: n / 85 for name, n in sizes.items()})


def test_a_run_that_no_longer_follows_from_its_record_says_what_differs(desk, page):
    run = desk.draft().run
    desk.add(gss=non_compliant("G"))
    imports = desk.recalculated(run.rebalance).run.import_ids
    without_triggers(f"UPDATE rebalances_run SET import_ids = '{imports}' WHERE id = {run.pk}")
    with pytest.raises(CommandError, match=f"Not confirmed: run {run.pk}\\.") as error:
        replayed("--all")
    assert error.value.returncode == 1 and AuditEvent.objects.filter(action="replay.differs").count() == 1
    text = page(desk.analyst).get(f"{run.rebalance.get_absolute_url()}record/").text
    assert "G: status is out; the record has in." in text and f"A: weight is {40 / 77}; the record has 0.4." in text
    pack = desk.settled(services.request_pack(desk.analyst, run))
    assert (pack.sha256, "G: status is out" in pack.job.error) == ("", True)
    without_triggers(f"UPDATE rebalances_run SET import_ids = '[]' WHERE id = {run.pk}")
    assert "The rules give no result" in desk.settled(services.request_replay(desk.analyst, run)).differences[0]
    for arguments, cause in (((), "or --all"), ((0,), "There is no run 0")):
        with pytest.raises(CommandError, match=cause):
            replayed(*arguments)


def test_the_buttons_and_the_routes(desk, page, api, auditor, client_user, tmp_path):
    rebalance, session, client = desk.published(), page(auditor), api(auditor)
    run = rebalance.run
    for step in ("replay", "evidence"):
        session.post(f"/rebalances/runs/{run.pk}/{step}/")
    replay, pack = (client.post(f"/api/v1/runs/{run.pk}/{step}/").json() for step in ("replay", "evidence"))
    assert client.get(f"/api/v1/evidence/{pack['id']}/download/").status_code == 409
    assert len(desk.run_jobs()) == 2
    assert client.get(f"/api/v1/replays/{replay['id']}/").json()["result_hash"] == run.result_hash
    assert "Confirmed" in session.get(f"{rebalance.get_absolute_url()}record/").text
    assert [each["id"] for each in client.get("/api/v1/runs/?index=sp500-esg").json()["results"]] == [run.pk]

    need = "Needs under 5% of revenue from thermal coal power; has 12%."
    assert need in session.get(f"{rebalance.get_absolute_url()}security/?id=F").text
    verdicts = client.get(f"/api/v1/runs/{run.pk}/verdicts/?security_id=F").json()["results"]
    assert [each["needs"] for each in verdicts if not each["passed"]] == [need]

    content = session.get(f"/rebalances/evidence/{pack['id']}/").content
    assert hashlib.sha256(content).hexdigest() == client.get(f"/api/v1/evidence/{pack['id']}/").json()["sha256"]
    archive = zipfile.ZipFile(BytesIO(content))
    (approval,) = json.loads(archive.read("record/approvals.json"))
    assert (approval["by"], approval["covers_this_result"], approval["void"]) == ("approver", True, False)
    assert "rebalance.approved" in {each["action"] for each in json.loads(archive.read("record/audit.json"))["events"]}
    assert pd.read_parquet(BytesIO(archive.read("market/prices.parquet")))["date"].max() == pd.Timestamp("2025-04-30")
    assert AuditEvent.objects.get(action="evidence.downloaded").actor == auditor
    archive.extractall(tmp_path)
    done = subprocess.run([sys.executable, "-m", "methodologies", "replay", tmp_path], capture_output=True, text=True)
    assert done.returncode == 0 and run.result_hash in done.stderr

    for address in (f"runs/{run.pk}/", f"evidence/{pack['id']}/download/", f"replays/{replay['id']}/"):
        assert api(client_user).get(f"/api/v1/{address}").status_code == 403
    assert page(client_user).get(f"/rebalances/evidence/{pack['id']}/").status_code == 403
    assert page(client_user).post(f"/rebalances/runs/{run.pk}/replay/").status_code == 403

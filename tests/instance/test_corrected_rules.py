"""An upgrade that corrects the rules leaves the past as it was, on instances that release 0.1.0 stored."""

import os
import subprocess
import sys
from datetime import date

import pytest
from django.core.management import CommandError
from django.test import Client

from indexapp.accounts.models import User
from indexapp.closes import daily
from indexapp.closes.models import Correction
from indexapp.closes.tasks import close_if_due
from indexapp.core.errors import Refused
from indexapp.core.jobs import Job, run_job
from indexapp.corrections.parts import parts
from indexapp.corrections.services import decide
from indexapp.distribution.models import Announcement, PublishedFile
from indexapp.indices.backtest_data import data_changes, results
from indexapp.indices.backtest_rules import assess
from indexapp.indices.backtests import holdings_job, request_backtest
from indexapp.indices.models import BacktestResult, DailyClose
from indexapp.indices.published import published_levels
from indexapp.indices.tasks import assess_after_an_upgrade
from indexapp.quality.survey_job import SURVEY_JOB
from indexapp.rebalances.models import Rebalance, Run
from indexapp.rebalances.services import deciding
from indexapp.rebalances.services.freshness import freshness, watched_freshness
from indexapp.replay.models import EvidencePack
from indexapp.replay.services import request_pack
from indexapp.volatility.models import VixCorrection, VixValue
from indexapp.volatility.tasks import close_the_day
from methodologies.cli.main import main
from methodologies.evidence.pack import Pack
from methodologies.identity import Engine
from tests.committee import Committee
from tests.engine.test_processors import PROCESSORS
from tests.flush import without_triggers
from tests.instance.corrected import BACKUP, PACK
from tests.instance.stored import FOLDER
from tests.instance.test_backups import manage, new_database  # noqa: F401

WATER, LISTING = "global-water", "A designated listing in a developed market stands"
# The utilities are half of the index: HOME has 2,000, and U01 to U24 have 1,995 down to 1,880.
U01 = 0.5 * 1995 / (2000 + sum(2000 - 5 * n for n in range(1, 25)))


def run_jobs():
    while job := Job.objects.filter(status=Job.Status.QUEUED).exclude(kind=SURVEY_JOB).order_by("pk").first():
        run_job(job.pk)


def look_as_the_scheduler_does():
    close_if_due(), close_the_day(), assess_after_an_upgrade(), run_jobs()


def session_of(name):
    session = Client()
    session.force_login(User.objects.get(username=name))
    return session


def published():
    return [
        list(DailyClose.objects.order_by("pk").values_list("index_id", "date", "revision", "levels")),
        list(VixValue.objects.order_by("pk").values_list("time", "revision", "vix")),
        list(PublishedFile.objects.order_by("pk").values_list("sha256", flat=True)),
        list(Rebalance.objects.order_by("pk").values_list("status", "run__result_hash")),
    ]


@pytest.fixture
def upgraded(new_database):  # noqa: F811
    with new_database():
        manage("restore", BACKUP)
        yield


def test_where_no_corrected_rule_bears_the_upgrade_changes_and_asks_nothing(new_database, tmp_path):  # noqa: F811
    with new_database():
        manage("restore", FOLDER / "0.1.0.backup")
        before = published()
        assert daily.is_due()
        look_as_the_scheduler_does()
        assert not daily.is_due() and parts(status="open") == []
        assert [data_changes(each).rules for each in results()] == [[], []]
        after = published()
        assert all(now[: len(was)] == was for was, now in zip(before, after, strict=True))
        assert after[:2] == before[:2]
        (tmp_path / "pack.zip").write_bytes(EvidencePack.objects.get().content)
        assert main(["replay", str(tmp_path / "pack.zip")]) == 0


def test_a_published_rebalance_stands_and_its_replay_names_the_correction(upgraded, tmp_path, capsys):
    run, auditor = Run.objects.earliest("pk"), session_of("auditor")
    assert "ADR" in run.constituents().index
    report = manage("replay", run.pk)
    assert f"explained {run.result_hash}" in report and LISTING in report and "HOME: status is in" in report
    assert report.endswith("0 runs confirmed.\n1 run explained by corrections of the rules.\n")
    found = auditor.get(f"/api/v1/replays/{run.replays.get().pk}/").json()
    assert (found["finding"], [each["id"] for each in found["corrections"]]) == (
        "explained",
        ["designated-listing-stands"],
    )
    assert "Developed-market listing”, for ADR and HOME" in found["account"]

    request_pack(User.objects.get(username="analyst"), run), run_jobs()
    for pack in run.packs.all():
        (tmp_path / "pack.zip").write_bytes(pack.content)
        with pytest.raises(SystemExit, match="3"):
            main(["replay", str(tmp_path / "pack.zip")])
        assert LISTING in capsys.readouterr().err
    assert run.packs.count() == 2

    without_triggers(f"UPDATE rebalances_run SET result_hash = repeat('0', 64) WHERE id = {run.pk}")
    with pytest.raises(CommandError, match="Not confirmed"):
        manage("replay", run.pk)


def test_levels_and_vix_values_change_only_when_the_committee_signs_the_named_corrections(upgraded):
    before = published()
    assert daily.is_due()
    look_as_the_scheduler_does(), look_as_the_scheduler_does()
    assert published() == before
    levels, values = Correction.objects.get(), VixCorrection.objects.get()
    assert [each["key"] for each in levels.case.causes] == ["rules parent-deletions-wait"]
    assert [each["key"] for each in values.case.causes] == ["rules vix-contract-months"]
    assert (levels.first_day, levels.largest) == (date(2025, 10, 24), pytest.approx(U01 / 10))
    assert "A stock that leaves the parent stays" in session_of("approver").get(levels.case.get_absolute_url()).text
    old = VixValue.objects.latest("time")
    shown = session_of("auditor").get(f"/indices/vix-values/{old.pk}/").text
    assert "corrected since this value was published" in shown and "consecutive contract months" in shown
    assert values.case.get_absolute_url() in shown

    decide(User.objects.get(username="approver"), parts(status="open"), "The methodology says so", accept=True)
    run_jobs()
    first, now = (published_levels(WATER, "USD", first_revision=each)["pr"].iloc[-1] for each in (True, False))
    assert now == pytest.approx(first * (1 + U01 / 10))
    earlier, later = VixValue.objects.standing()
    assert (later.vix, later.status, later.revision) == (earlier.vix, "republished", 2)
    assert sum("restated on corrected rules" in each.text for each in Announcement.objects.all()) == 2
    look_as_the_scheduler_does()
    assert parts(status="open") == []


def test_data_that_arrives_with_the_upgrade_is_named_beside_the_rule_only_if_it_changes_a_level(upgraded):
    desk = Committee(None, None, run_jobs)
    desk.add(prices="date,security_id,close\n2025-10-29,ADR,10\n2025-10-29,HOME,10.5\n")
    assert [each["key"] for each in Correction.objects.get().case.causes] == ["rules parent-deletions-wait"]
    desk.add(prices="date,security_id,close\n2025-10-29,E01,10.5\n")
    causes = Correction.objects.get(status="open").case.causes
    assert [each["key"].split()[0] for each in causes] == ["rules", "import"]


def test_an_open_rebalance_and_a_back_test_do_not_pass_as_current(upgraded):
    waiting, approver = Rebalance.objects.get(kind="special"), User.objects.get(username="approver")
    assert watched_freshness(waiting).state == "checking"
    run_jobs(), waiting.refresh_from_db()
    assert freshness(waiting).finding.startswith("The corrected rules would change this result: HOME would be in")
    with pytest.raises(Refused, match="corrected rules would change"):
        deciding.approve(approver, waiting, waiting.run.result_hash)

    old, auditor = BacktestResult.objects.get().backtest, session_of("auditor")
    assess(results().get())
    reached = {each.id for each in data_changes(results().get()).rules}
    assert {"designated-listing-stands", "parent-deletions-wait"} <= reached
    assert not reached & {"base-value-on-base-date", "zero-cap-removes", "change-of-listing", "missing-holidays"}
    inputs = auditor.get(f"/api/v1/backtests/{old.pk}/").json()["inputs"]
    assert inputs["state"] == "corrected" and any(LISTING in each for each in inputs["causes"])
    assert "have been corrected since it ran" in auditor.get(old.get_absolute_url()).text
    job = holdings_job(old, date(2025, 10, 29), "close")
    request_backtest(None, WATER, old.first, old.last), run_jobs(), job.refresh_from_db()
    assert job.status == "succeeded", "its own definition still gives its levels"
    new = BacktestResult.objects.latest("pk")
    assert new.engine == Engine.installed() and new.backtest != old
    assert auditor.get(f"/api/v1/backtests/{new.pk}/").json()["inputs"]["state"] == "current"


@pytest.mark.parametrize("processor", PROCESSORS)
def test_a_pack_that_was_solved_with_blas_verifies_on_any_processor(processor):
    command = [sys.executable, "-m", "methodologies", "replay", PACK]
    done = subprocess.run(command, env=os.environ | PROCESSORS[processor], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert Pack.read(PACK).hash in done.stderr and str(Engine.installed()) in done.stderr

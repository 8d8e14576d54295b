import csv
import io
import subprocess
import sys

import pytest

from methodologies.cli.main import main
from tests.engine.markets import Line, Sample

REBALANCE = ["rebalance", "sp500-esg", "--data", "market", "--effective", "2025-04-30"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command beside a folder `market`, and returns its status, rows and standard error."""
    sample = Sample(Line("A", 70, 90), Line("B", 5, 80), Line("C", 5, 70), Line("D", 20, 60))
    sample.rows["securities"][0]["name"] = "=Société, SA"
    sample.folder(tmp_path / "market")
    (tmp_path / "held.csv").write_text("security_id\nC\n")
    (tmp_path / "typo.csv").write_text("security_id\nC\nZ\n")
    monkeypatch.chdir(tmp_path)

    def command(*words):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, list(csv.DictReader(io.StringIO(out))), err

    return command


def test_list_names_each_index(run):
    assert ("sp500-esg", "S&P 500 ESG Index", "esg") in [(r["id"], r["name"], r["family"]) for r in run("list")[1]]


def test_schedule_gives_the_three_dates(run):
    _, (row,), _ = run("schedule", "sp500-esg", "--year", "2021")
    names = "kind", "reference_date", "price_date", "effective_date"
    assert [row[name] for name in names] == ["reconstitution", "2021-03-31", "2021-03-31", "2021-04-30"]


def test_rebalance_gives_every_security_a_row_with_its_weight_in_full(run):
    status, rows, err = run(*REBALANCE)
    assert (status, err) == (0, "")
    assert [(row["status"], float(row["weight"]), row["index_shares"]) for row in rows] == [
        *[("in", 70 / 75, "70000"), ("in", 5 / 75, "5000")],
        *[("out", 0, "0")] * 2,
    ]
    assert all(row["rule"] == "selection" and row["reason"].startswith("Ranked") for row in rows)
    assert rows[0]["name"] == "'=Société, SA"


@pytest.mark.parametrize(
    ("options", "members"),
    [
        (["--current", "held.csv"], "AC"),
        (["--set", "selection.target_pct=80"], "ABC"),
        (["--set", "worst-scores.among=[{universe: sp500}]", "--set", "worst-scores.worst_pct=75"], "A"),
        (["--effective", "2025-05-15", "--reference", "2025-04-30"], "AB"),
    ],
)
def test_options_reach_the_calculation(run, options, members):
    assert "".join(row["security_id"] for row in run(*REBALANCE, *options)[1] if row["status"] == "in") == members


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["schedule", "sp500esg", "--year", "2025"], "Did you mean sp500-esg"),
        (["schedule", "absent.yaml", "--year", "2025"], "absent.yaml: cannot be read"),
        (["schedule", "sp500-esg", "--year", "0"], "not for 0"),
        ([*REBALANCE, "--effective", "2025-04-29"], "is not a rebalance date"),
        ([*REBALANCE, "--effective", "30/04/2025"], "is not a date written as YYYY-MM-DD"),
        ([*REBALANCE, "--data", "absent"], "absent: there is no such folder"),
        ([*REBALANCE, "--data", "."], "no file is named after a dataset"),
        ([*REBALANCE, "--current", "absent.csv"], "absent.csv: cannot be read"),
        ([*REBALANCE, "--current", "typo.csv"], "typo.csv, row 3: security_id 'Z' is not in securities"),
        ([*REBALANCE, "--set", "selection"], "is not RULE.PARAM=VALUE"),
        ([*REBALANCE, "--set", "weights.by=[fmc"], "--set weights.by, line"),
    ],
)
def test_a_mistake_gives_status_2_a_message_and_no_rows(run, words, message):
    status, rows, err = run(*words)
    assert (status, rows) == (2, [])
    assert message in err


def test_the_process_reports_a_bad_row_without_a_traceback(tmp_path):
    folder = Sample(Line("A", score=120)).folder(tmp_path)
    done = subprocess.run(
        [sys.executable, "-m", "methodologies", *REBALANCE, "--data", folder], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (2, "")
    cause = "score is '120'; expected a number from 0 to 100. The row is about A."
    assert done.stderr == f"error: esg_scores.csv, row 2: {cause}\n"

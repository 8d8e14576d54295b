"""`levels` and `rebalance` print the findings that touch their result, and no others."""

import pytest

from methodologies.cli.main import main
from tests.engine.markets import Line, Sample
from tests.engine.quality.tape import DAYS, Tape


def levels(tape, folder, capsys, first=DAYS[20], last=DAYS[60]):
    for name, frame in tape.frames().items():
        frame.to_parquet(folder / f"{name}.parquet")
    assert main(["levels", "all", "--data", str(folder), "--from", first, "--to", last]) == 0
    return [line for line in capsys.readouterr().err.splitlines() if "The close goes" in line or "checks" in line]


@pytest.mark.parametrize(("factor", "label"), [(1 / 2, "warning"), (2 / 3, "note")])
def test_a_missed_split_is_printed_with_its_rows(factor, label, tmp_path, capsys):
    (line,) = levels(Tape().scale(factor, DAYS[40], security="S07"), tmp_path, capsys)
    assert line.startswith(f"{label}: S07: The close goes from 101 on {DAYS[39]}")
    assert "(prices.parquet, row" in line


def test_a_fault_after_the_period_or_outside_the_list_is_not_printed(tmp_path, capsys):
    tape = Tape().scale(0.5, DAYS[61], security="S07").scale(0.5, DAYS[40], security="S08")
    tape.rows["memberships"] = [row for row in tape.rows["memberships"] if row["security_id"] != "S08"]
    assert levels(tape, tmp_path, capsys) == []


def test_an_earlier_missed_split_counts_until_the_shares_are_restated(tmp_path, capsys):
    tape = Tape().scale(0.5, DAYS[10], security="S07").scale(0.5, DAYS[10], security="S08")
    tape.add("shares", date=DAYS[15], security_id="S08", shares=1_100_000, iwf=1)
    assert [line.split(": ")[1] for line in levels(tape, tmp_path, capsys)] == ["S07"]


def test_a_faulty_dataset_that_the_levels_do_not_read_stays_unread(tmp_path, capsys):
    tape = Tape().add("gss", date=DAYS[0], company_id="S00", status="unheard of")
    assert levels(tape, tmp_path, capsys) == []


@pytest.mark.parametrize(
    "command", [["rebalance", "--effective", "2025-04-30"], ["levels", "--from", "2025-04-30", "--to", "2025-04-30"]]
)
def test_a_doubtful_share_count_in_an_indexs_universe_is_printed(command, tmp_path, capsys):
    sample = Sample(Line("A", 70, 90), Line("B", 5, 80), Line("C", 5, 70), Line("D", 20, 60))
    count = next(row for row in sample.rows["shares"] if row["security_id"] == "D")
    sample.add("shares", **count | {"date": "2025-03-20", "shares": 10 * count["shares"]})
    sample.folder(tmp_path / "market")
    assert main([command[0], "sp500-esg", "--data", str(tmp_path / "market"), *command[1:]]) == 0
    assert "warning: D: Shares go from" in capsys.readouterr().err

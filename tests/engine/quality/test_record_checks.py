import csv
import io
from datetime import date

import pytest

from methodologies import Market
from methodologies.cli.main import main
from methodologies.quality import check_market, dataset_coverage, late_after
from tests.engine.quality.tape import IDS, Tape

DAY = "2025-03-11"


@pytest.mark.parametrize(
    ("shares", "split", "severity"),
    [(1.4e6, False, None), (1.5e6, False, "note"), (1e3, False, "warning"), (2e6, True, None), (1e6, True, "warning")],
)
def test_a_share_count_against_the_one_before_and_its_splits(shares, split, severity):
    tape = Tape().add("shares", date=DAY, security_id="S00", shares=shares, iwf=1)
    if split:
        tape.scale(0.5, DAY).act(DAY, "split", ratio=2)
    assert tape.found() == ([("share_count_jump", severity, "S00", DAY)] if severity else [])


# Apple's ISIN and CUSIP, and BAE Systems' SEDOL.
@pytest.mark.parametrize(("column", "code"), [("isin", "US0378331005"), ("cusip", "037833100"), ("sedol", "0263494")])
def test_check_digits(column, code):
    tape = Tape()
    tape.rows["securities"][0][column] = code
    assert tape.found() == []
    tape.rows["securities"][0][column] = wrong = f"{code[:-1]}9"
    assert [each.text for each in tape.findings()] == [
        f"The {column.upper()} {wrong} ends in 9, but its other characters give the check digit {code[-1]}."
    ]
    tape.add("securities", **tape.rows["securities"][0] | {column: code, "date": DAY})
    assert [(each.date, each.until) for each in tape.findings()] == [(None, date(2025, 3, 10))]


@pytest.mark.parametrize(("kept", "flagged"), [(24, False), (23, True)])
def test_a_short_list(kept, flagged):
    tape = Tape()
    for name in IDS[:kept]:
        tape.add("memberships", date=DAY, universe="all", security_id=name)
    assert tape.found() == [("truncated_delivery", "warning", "all", DAY)] * flagged


def test_a_last_fx_day_that_lacks_currencies():
    tape = Tape().add("fx", date="2025-03-10", currency="EUR", per_usd=0.9)
    tape.add("fx", date="2025-03-10", currency="BRL", per_usd=5).add("fx", date=DAY, currency="BRL", per_usd=5)
    assert tape.found() == [("truncated_delivery", "warning", "london", DAY)]
    assert tape.add("fx", date=DAY, currency="EUR", per_usd=0.9).found() == []


def test_coverage_falls_when_scores_end_and_until_they_return():
    tape = Tape()
    for name in IDS[:6]:
        tape.add("esg_scores", date=DAY, company_id=name, score=None)
        tape.add("esg_scores", date="2025-05-01", company_id=name, score=60)
    (found,) = tape.findings()
    assert "falls from 100.0% to 80.0% (24 of 30 securities)" in found.text
    assert (found.security_ids, found.until, found.rows[0]) == (tuple(IDS[:6]), date(2025, 4, 30), ("esg_scores", 31))
    coverage = dataset_coverage(Market.from_frames(tape.frames()), "esg_scores", date(2025, 4, 1))
    assert (coverage.covered, coverage.members, coverage.unit, coverage.missing) == (
        24,
        30,
        "companies",
        tuple(IDS[:6]),
    )


def test_coverage_falls_when_a_list_brings_unscored_members():
    tape = Tape()
    del tape.rows["esg_scores"][20:], tape.rows["memberships"][20:]
    for name in IDS:
        tape.add("memberships", date=DAY, universe="all", security_id=name)
    assert tape.found() == [("coverage_drop", "warning", "all", DAY)]


@pytest.mark.parametrize(
    ("score", "kind"),
    [
        (lambda place: 0.3 + place / 50, "scores_as_fractions"),
        (lambda place: 10 + place, "scores_as_risk_ratings"),
        (lambda place: 90 - 2 * place, "scores_as_risk_ratings"),
        (lambda place: 5 + 2 * place, None),
    ],
)
def test_scores_on_another_scale(score, kind):
    tape = Tape()
    for place, name in enumerate(IDS):
        tape.add("esg_scores", date=DAY, company_id=name, score=score(place))
    assert tape.found() == ([(kind, "warning", "ESG scores", DAY)] if kind else [])


def test_any_one_dataset_can_be_checked_alone():
    frames = Tape().act(DAY, "split", ratio=2).frames()
    assert [check_market(Market.from_frames({name: rows})) for name, rows in frames.items()] == [[]] * 6
    assert check_market(Market.from_frames({name: rows.iloc[:0] for name, rows in frames.items()})) == []


def test_when_a_dataset_is_late():
    friday = date(2025, 3, 7)
    assert late_after("prices", friday) == date(2025, 3, 12)
    assert late_after("shares", friday) == date(2025, 7, 10)
    assert late_after("corporate_actions", friday) is None


def test_the_command(tmp_path, capsys):
    for name, rows in Tape().scale(0.5, "2025-01-06").frames().items():
        rows.to_csv(tmp_path / f"{name}.csv", index=False)
    assert main(["check", "--data", str(tmp_path)]) == 0
    out, err = capsys.readouterr()
    (row,) = csv.DictReader(io.StringIO(out))
    assert (row["kind"], row["until"], row["rows"]) == ("price_jump", "", "prices.csv, row 32; prices.csv, row 62")
    assert "1 warning and 0 notes" in err

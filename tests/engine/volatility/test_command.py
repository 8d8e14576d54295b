"""`python -m methodologies vix`, and the index's place in the catalogue."""

import csv
import io

import pytest

from methodologies import DefinitionError, catalogue_ids, volatility_definition, volatility_ids
from methodologies.cli.main import main
from methodologies.volatility.catalogue import FOLDER, parse_volatility_definition
from tests.engine.volatility.chains import NEAR, NEXT, TIME, VIX, frames, series, snapshot

FRIDAY = "2023-06-23T11:00:00-03:00"
QUOTES = snapshot() + snapshot(FRIDAY, puts={100: None})
COMMAND = ("vix", "--data", ".")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*words, quotes=QUOTES, rates=10.0):
        for name, frame in frames(quotes, rates).items():
            frame.to_csv(f"{name}.csv", index=False)
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return status, list(csv.DictReader(io.StringIO(out))), err

    return command


def test_it_prints_every_snapshot_with_every_digit(run):
    status, rows, err = run(*COMMAND)
    assert (status, [(row["time"], row["status"]) for row in rows]) == (
        0,
        [(TIME, "calculated"), (FRIDAY, "republished")],
    )
    assert [float(row["vix"]) for row in rows] == list(series(QUOTES, 10.0)["vix"])
    assert "1 snapshot republished" in err


def test_at_a_snapshot_prints_it_alone(run):
    assert run(*COMMAND, "--at", "2023-06-22T19:00:00Z") == (0, run(*COMMAND)[1][:1], "")
    assert run(*COMMAND, "--at", FRIDAY)[1] == run(*COMMAND)[1][1:]


def test_between_snapshots_it_gives_the_earlier_and_says_so(run):
    _, (row,), err = run(*COMMAND, "--at", "2023-06-23T10:59:00-03:00")
    assert row["time"] == TIME
    assert "no snapshot at 2023-06-23T10:59:00-03:00" in row["reason"] and row["reason"] in err


def test_at_needs_no_rates_for_days_that_it_does_not_use(run):
    data = {
        "quotes": snapshot("2023-06-21T12:00:00-03:00") + QUOTES,
        "rates": [("2023-06-22", NEAR, 10), ("2023-06-22", NEXT, 10)],
    }
    assert run(*COMMAND, "--at", FRIDAY, **data)[1][0]["calculated_at"] == TIME
    status, rows, err = run(*COMMAND, **data)
    assert (status, rows) == (2, []) and "no interest rate for the expiry 2023-07-12" in err


def test_with_no_valid_value_it_prints_a_blank_and_the_reason(run):
    status, (row,), _ = run(*COMMAND, "--at", TIME, quotes=snapshot(TIME, (NEAR,)))
    assert (status, row["vix"], row["status"], row["near_expiry"]) == (0, "", "unavailable", "")
    assert "the snapshot quotes 2023-07-12" in row["reason"]


def test_cboe_ignores_b3s_hours(run):
    quotes = snapshot("2023-06-22T09:00:00-03:00")
    statuses = [run(*COMMAND, "--convention", name, quotes=quotes)[1][0]["status"] for name in ("b3", "cboe")]
    assert statuses == ["closed", "calculated"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((*COMMAND, "--at", "2023-06-22T15:59:00-03:00"), f"the first is at {TIME}"),
        ((*COMMAND, "--at", "2023-06-22T16:00"), "not a time with its offset"),
        ((*COMMAND, "--convention", "eurex"), "invalid choice"),
        (("schedule", VIX.id, "--year", "2024"), "is a volatility index"),
        (("rebalance", VIX.id, "--data", ".", "--effective", "2024-06-21"), "is a volatility index"),
        (("levels", VIX.id, "--data", ".", "--from", "2024-06-03", "--to", "2024-06-21"), "is a volatility index"),
    ],
)
def test_a_mistake_exits_with_its_cause(run, words, message):
    status, rows, err = run(*words)
    assert (status, rows) == (2, []) and message in err


def test_it_is_listed_but_is_no_equity_index(run):
    assert volatility_ids() == [VIX.id] and VIX.id not in catalogue_ids()
    assert [row["id"] for row in run("list")[1]] == [*catalogue_ids(), VIX.id]
    with pytest.raises(DefinitionError, match="no volatility index 'sp500-esg'"):
        volatility_definition("sp500-esg")


def edited(old, new):
    return parse_volatility_definition((FOLDER / f"{VIX.id}.yaml").read_text().replace(old, new), "mine.yaml")


def test_rules_read_from_their_parameters():
    rules = {rule.id: rule for rule in edited("least_business_days: 6", "least_business_days: 8").describe_rules()}
    assert "at least 8 business days" in rules["roll"].sentence
    assert "16:45 while New York is on daylight time" in rules["publication"].sentence
    assert len(rules) == 9 and all(all(rule) for rule in rules.values())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("zero_bids: 2", "zero_bid: 2", "quotes.zero_bid"),
        ("Etc/GMT+3", "Brazil", "time_zone: there is no such time zone"),
        ('"10:30"', '"17:00"', "must open before it closes"),
        ('"10:30"', '"10:30Z"', "without an offset"),
    ],
)
def test_a_bad_definition_names_the_parameter(old, new, message):
    with pytest.raises(DefinitionError, match=f"mine.yaml: .*{message}"):
        edited(old, new)

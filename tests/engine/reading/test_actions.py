"""Corporate actions that a reader asks or warns about."""

import pandas as pd
import pytest

from methodologies import Market
from tests.engine.quality.tape import DAYS, Tape
from tests.engine.reading.downloads import MASTER, Read

HEADER = "ex_date,security_id,type,amount,ratio,price,announced"


def actions(*rows, options=()):
    return Read({"securities.csv": MASTER, "corporate_actions.csv": "\n".join([HEADER, *rows])}, *options)


@pytest.mark.parametrize("kind", ["dividend", "special_dividend"])
def test_a_repeated_payment_is_asked_about_and_counts_as_answered(kind):
    rows = (f"2025-03-04,S1,{kind},0.7,,,", "2025-03-04,S4,dividend,0.7,,,", f"2025-03-04,S1,{kind},0.70,,,2025-02-03")
    refusal = actions(*rows).refusal
    assert refusal.startswith(f"corporate_actions.csv, row 4: the {kind.replace('_', ' ')} of S1 on 2025-03-04 stands")
    assert refusal.endswith("Give the option repeats=once or repeats=all.")
    once, both = (actions(*rows, options=[f"repeats={answer}"]) for answer in ("once", "all"))
    assert once.rows("corporate_actions", "security_id", "row") == [("S1", 2), ("S4", 3)]
    assert both.rows("corporate_actions", "security_id", "row") == [("S1", 2), ("S1", 4), ("S4", 3)]
    assert "row 4; it counts once" in once.warnings
    assert "row 4; all count" in both.warnings


@pytest.mark.parametrize(("answer", "ratios"), [("once", [(2,), (5,)]), ("all", [(4,), (5,)])])
def test_equal_splits_that_both_count_multiply(answer, ratios):
    read = actions(*["2025-03-04,S1,split,,2,,"] * 2, "2025-03-04,S1,split,,5,,", options=[f"repeats={answer}"])
    assert read.rows("corporate_actions", "ratio") == ratios
    assert "stops any calculation" not in read.warnings


def test_an_action_that_cannot_recur_counts_once_and_different_dividends_both_count():
    read = actions(*["2025-03-04,S1,rights,,0.5,7,"] * 2, "2025-03-04,S1,dividend,1,,,", "2025-03-04,S1,dividend,2,,,")
    assert read.rows("corporate_actions", "row") == [(2,), (4,), (5,)]
    assert "row 3; it counts once" in read.warnings


def test_a_programs_frame_counts_as_given_with_a_warning():
    row = {"ex_date": "2025-03-04", "security_id": "S1", "type": "dividend", "amount": 1}
    market = Market.from_frames({"corporate_actions": pd.DataFrame([row, row])})
    assert len(market.table("corporate_actions")) == 2
    assert market.warnings[0].endswith("row 2; all are counted.")


# The odd ones are how Yahoo shows spin-offs by AT&T, IBM, 3M and DuPont.
@pytest.mark.parametrize(
    ("ratio", "is_odd"),
    [(1.324, True), (1.046, True), (1.196, True), (0.4725, True)]
    + [(ratio, False) for ratio in (2, 1.5, 1.333, 1.25, 1.05, 1.03, 0.0667, 0.125, 50, 1.0042)],
)
def test_a_split_with_an_odd_ratio_may_be_a_spin_off(ratio, is_odd):
    found = Tape().act(DAYS[40], "split", ratio=ratio).scale(1 / ratio, DAYS[40]).found()
    assert found == [("odd_split", "warning", "S00", DAYS[40])] * is_odd


@pytest.mark.parametrize(("count", "until"), [(1_324_000, []), (1_001_000, ["2025-03-31"])])
def test_the_next_share_count_clears_or_ends_the_doubt(count, until):
    tape = Tape().act(DAYS[40], "split", ratio=1.324).scale(1 / 1.324, DAYS[40])
    tape.add("shares", date="2025-04-01", security_id="S00", shares=count, iwf=1)
    assert [str(each.until) for each in tape.findings() if each.kind == "odd_split"] == until

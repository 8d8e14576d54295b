"""Each check of the gate on both sides of its limit, with no database.

The index holds A 40%, B 22%, C 9%, D 6% and G 23%, all at 10. Expected effects are worked out from those weights.
"""

from dataclasses import replace
from datetime import UTC, date, datetime

import pandas as pd
import pytest

from indexapp.closes.calculation import Live
from indexapp.closes.gate import Check, Gate, Limits, Noted, Outcome, Report
from indexapp.closes.gate.findings import KINDS
from methodologies import Market, backtest, catalogue_definition, quality
from tests.closes.market import MAY_6, MAY_7, SESSIONS, daily_sample
from tests.committee import EFFECTIVE

NOW = datetime(2025, 5, 7, 22, tzinfo=UTC)


def closing(**closes):
    market = daily_sample()
    for security, close in (dict.fromkeys("ABCDEFG", 10) | closes).items():
        if close:
            market.add("prices", date=str(MAY_7), security_id=security, close=close)
    return market


def gate(sample, index="sp500-esg", **limits):
    market, definition = Market.from_frames(sample.frames()), catalogue_definition(index)
    tested = backtest(definition, market, EFFECTIVE, market.prices.dates[-1].item())
    findings = [Noted.of(each) for each in quality.check_market(market) if each.kind in KINDS and each.date]
    return Gate(
        Live(definition, [], [], market, list(tested.baskets), tested.history, None), Limits(**limits), findings, NOW
    )


def failed(sample, **limits):
    return [result.check for result in gate(sample, **limits).assess(MAY_7).failures]


def action(sample, security, kind, **terms):
    return sample.add("corporate_actions", ex_date=str(MAY_7), security_id=security, type=kind, **terms)


def test_an_ordinary_day_passes_and_its_contributions_add_up_to_its_return():
    report = gate(closing(A=10.5, D=9)).assess(MAY_7)
    assert not report.failures
    assert report.move == pytest.approx(0.4 * 0.05 - 0.06 * 0.1)
    assert [(each["name"], each["move"]) for each in report.movers] == [
        ("D Inc.", pytest.approx(-0.1)),
        ("A Inc.", pytest.approx(0.05)),
    ]
    assert [each["contribution"] for each in report.contributors] == pytest.approx([0.02, -0.006])
    assert Report.recorded(report.record()) == report


@pytest.mark.parametrize(("limit", "held"), [(1199, [Check.MOVE]), (1201, [])])
def test_a_warning_holds_the_day_from_its_limit(limit, held):
    # D triples, which is 6% x 200% = 1,200 bp.
    assert failed(closing(D=30), warning_bp=limit) == held


@pytest.mark.parametrize(("limit", "held"), [(25, [Check.MOVE]), (209, [Check.MOVE]), (211, [])])
def test_a_note_has_a_limit_of_its_own(limit, held):
    # D falls by 35%, which is 210 bp.
    assert failed(closing(D=6.5), note_bp=limit) == held


def test_a_finding_under_the_limit_is_listed_and_one_outside_the_index_is_not():
    results = gate(closing(D=6.5, F=100), note_bp=300).assess(MAY_7).results
    (listed,) = (each for each in results if each.outcome is Outcome.LISTED)
    assert listed.text.startswith("D Inc.: The close goes from 10") and "210.0 bp" in listed.text


def test_a_move_that_a_split_explains_passes_and_a_split_with_no_move_does_not():
    assert failed(action(closing(D=5), "D", "split", ratio=2)) == []
    assert failed(action(closing(), "D", "split", ratio=2)) == [Check.DATA]


def test_a_split_that_may_be_a_spin_off_counts_by_the_weight_of_the_shares_that_it_adds():
    (result,) = gate(action(closing(D=10 / 1.253), "D", "split", ratio=1.253)).assess(MAY_7).failures
    # D weighs 6%, and 0.253 of its 1.253 shares may not exist.
    assert f"moves its weight by {0.06 * 0.253 / 1.253 * 1e4:,.1f} bp" in result.text


@pytest.mark.parametrize(("amount", "held"), [(0.02, [Check.DATA]), (0.01, [])])
def test_a_doubled_dividend_counts_by_what_it_adds_to_the_total_return(amount, held):
    # Twice 0.02 on a price of 10, at 6%, is 2.4 bp.
    sample = action(action(closing(), "D", "dividend", amount=amount), "D", "dividend", amount=amount)
    assert failed(sample) == held


def test_a_dividend_of_half_the_price_is_held_although_the_price_level_does_not_move():
    assert failed(action(closing(), "D", "dividend", amount=5))


def test_a_share_count_ten_times_too_large_holds_the_open_before_any_price_is_in():
    sample = daily_sample().add("shares", date=str(MAY_7), security_id="D", shares=60_000, iwf=1.0)
    (result,) = gate(sample).next_open(MAY_6).failures
    # D's weight goes from 6/100 to 60/154.
    assert f"moves its weight by {(60 / 154 - 0.06) * 1e4:,.1f} bp" in result.text


def test_an_inverted_rate_holds_the_day_by_the_weight_that_is_quoted_in_it():
    sample = closing()
    sample.rows["securities"] = [
        row | {"currency": "CAD"} if row["security_id"] == "D" else row for row in sample.rows["securities"]
    ]
    for day in SESSIONS:
        sample.add("fx", date=day, currency="CAD", per_usd=1.25)
    assert failed(sample.add("fx", date=str(MAY_7), currency="CAD", per_usd=1.26)) == []
    assert failed(sample.put("fx", date=str(MAY_7), currency="CAD", per_usd=0.8)) == [Check.DATA]


@pytest.mark.parametrize(
    ("second", "held"), [(10.05, [Check.SECOND_SOURCE]), (9.95, [Check.SECOND_SOURCE]), (10.049, [])]
)
def test_a_second_source_may_differ_by_less_than_half_a_percent(second, held):
    sample = closing().add("second_prices", date=str(MAY_7), security_id="D", close=second)
    assert failed(sample.add("second_prices", date=str(MAY_7), security_id="F", close=20)) == held


@pytest.mark.parametrize(("close", "held"), [(12.01, [Check.LEVEL]), (11.99, []), (7.99, [Check.LEVEL])])
def test_the_level_may_move_by_a_fifth(close, held):
    assert failed(closing(**dict.fromkeys("ABCDEFG", close))) == held


def with_parent(sample, last_move):
    """The parent is 10 bp away on each earlier day, so that is the usual gap."""
    moves = pd.Series([0, 0.001, -0.001, 0.001, -0.001, last_move])
    for day, level in zip([*SESSIONS[-5:], str(MAY_7)], 100 * (1 + moves).cumprod(), strict=True):
        sample.add("benchmark_levels", date=day, universe="sp500", return_type="pr", currency="USD", level=level)
    return sample


@pytest.mark.parametrize(("move", "held"), [(0.0081, [Check.GAP]), (-0.0081, [Check.GAP]), (0.0079, [])])
def test_the_gap_to_the_parent_may_be_eight_times_the_usual(move, held):
    assert failed(with_parent(closing(), move)) == held
    assert gate(with_parent(closing(), move)).assess(MAY_7).gap == pytest.approx(-move)


def test_a_check_that_cannot_run_says_so_and_does_not_pass():
    results = {each.check: each for each in gate(closing()).assess(MAY_7).results}
    assert results[Check.GAP].outcome is results[Check.SECOND_SOURCE].outcome is Outcome.NOT_RUN


@pytest.mark.parametrize(("hours", "held"), [(None, []), (22.5, [Check.UNPRICED]), (21.5, [])])
def test_while_prices_are_due_any_missing_close_holds_the_day(hours, held):
    assert failed(closing(D=None), due_hours=hours) == held


def test_an_index_can_need_a_signature_every_day():
    assert failed(closing(), sign_every_day=True) == [Check.EVERY_DAY]


def test_the_first_catch_up_lists_findings_but_is_still_held_by_the_level():
    def outcomes(close):
        report = replace(gate(closing(D=close)), caught_up_to=date(2025, 5, 7)).assess(MAY_7)
        return [
            (each.check, each.outcome) for each in report.results if each.outcome in (Outcome.FAILED, Outcome.LISTED)
        ]

    assert outcomes(30) == [(Check.MOVE, Outcome.LISTED)]
    assert outcomes(100) == [(Check.LEVEL, Outcome.FAILED), (Check.MOVE, Outcome.LISTED)]


@pytest.mark.parametrize(("price", "held"), [(30, [Check.DATA]), (0, [Check.DATA]), (12, [])])
def test_a_delisting_price_far_from_the_close_holds_the_day(price, held):
    sample = closing().add("corporate_actions", ex_date="2025-05-08", security_id="D", type="delisting", price=price)
    assert failed(sample) == held


@pytest.mark.parametrize(("close", "held"), [(10, [Check.DATA]), (6, [])])
def test_a_spin_off_must_come_out_of_its_parents_price(close, held):
    assert failed(action(closing(A=close), "A", "spin_off", ratio=0.4, new_security_id="E")) == held


def test_an_iwf_of_a_hundredth_holds_the_open():
    sample = daily_sample().add("shares", date=str(MAY_7), security_id="A", shares=40_000, iwf=0.01)
    assert "The IWF goes from 1" in gate(sample).next_open(MAY_6).reason

from datetime import date

import pandas as pd
import pytest

from tests.engine.quality.tape import DAYS, Tape

DAY, NEXT, LAST = "2025-03-11", "2025-03-12", DAYS[-1]


def with_rates(change, usual=5.0, days=DAYS):
    """S01 is quoted in reais, whose rate goes up and down by 0.4%. `change` spoils the rates."""
    tape, rates = Tape(), pd.Series([usual * (1 + at % 2 * 0.004) for at in range(len(days))], days)
    tape.rows["securities"][1]["currency"] = "BRL"
    change(rates)
    for day, rate in rates.items():
        tape.add("fx", date=day, currency="BRL", per_usd=rate)
    return tape


def scaled(factor, first, last=None):
    def change(rates):
        rates.loc[first:last] *= factor

    return change


@pytest.mark.parametrize(
    ("factor", "last", "severity", "until"),
    [
        (1.04, None, None, None),
        (1.07, None, "note", DAY),
        (1.6, None, "note", DAY),
        (1.9, None, "warning", DAY),
        (1.07, DAY, "note", NEXT),
        (0.85, DAY, "warning", NEXT),
        (100, NEXT, "warning", "2025-03-13"),
    ],
)
def test_a_rate_that_jumps_or_spikes_is_one_finding(factor, last, severity, until):
    found = with_rates(scaled(factor, DAY, last)).findings()
    seen = [(f.kind, f.severity, f.dataset, f.subject, f.security_ids, str(f.date), str(f.until)) for f in found]
    assert seen == ([("fx_jump", severity, "fx", "BRL", ("S01",), DAY, until)] if severity else [])


@pytest.mark.parametrize("usual", [5.0, 0.92, 0.975])
@pytest.mark.parametrize("days", [DAYS, DAYS[-2:]], ids=["history", "two rates"])
def test_an_inverted_last_rate_is_a_warning_even_near_parity(usual, days):
    def invert(rates):
        rates[LAST] = 1 / rates[LAST]

    (found,) = with_rates(invert, usual, days).findings()
    assert (found.severity, str(found.date), str(found.until)) == ("warning", LAST, LAST)
    assert "the inverse of the other" in found.text


def test_a_shifted_rate_says_so_and_cites_its_rows():
    (found,) = with_rates(scaled(10, "2025-01-06"), days=DAYS[:3]).findings()
    assert found.text == (
        "The London rate of BRL goes from 5.02 on 2025-01-03 to 50 on 2025-01-06: a rise of 896.0%. "
        "That is a factor of about 10, as if the decimal point had moved."
    )
    assert found.rows == (("fx", 2), ("fx", 3))


def test_fixings_are_judged_apart_and_a_gap_allows_a_larger_move():
    tape = with_rates(scaled(1.1, LAST), days=[*DAYS[:20], LAST])
    for day in (DAY, NEXT):
        tape.add("fx", date=day, currency="BRL", per_usd=7, fixing="sydney")
    assert tape.found() == []


def payer(amount, usual=0.5, day="2025-05-13"):
    """Four usual dividends, then `amount`. On that day the close rises from 100 to 101."""
    tape = Tape()
    assert tape.closes.loc["2025-05-13", "S00"] == 101
    for earlier in ("2025-01-14", "2025-02-13", "2025-03-13", "2025-04-15"):
        tape.act(earlier, "dividend", amount=usual)
    return tape.act(day, "dividend", amount=amount)


def large(tape):
    return [each for each in tape.findings() if each.kind == "large_dividend"]


@pytest.mark.parametrize(
    ("usual", "amount", "close_times", "flagged"),
    [
        (0.5, 0.55, 1, False),
        (0.5, 2, 1, False),
        (0.5, 5, 1, True),
        (0.5, 5, 0.95, False),
        (0.5, 50, 1, True),
        (0.5, 50, 0.5, False),
        (0.5, 500, 1, True),
        # Too small for the close to show: a fall of 1% excuses a special amount, but not a moved decimal point.
        (0.1, 1.3, 1, True),
        (0.1, 1.3, 0.98, False),
        (0.1, 1, 0.98, True),
    ],
)
def test_a_dividend_far_above_the_usual_needs_the_price_to_bear_it_out(usual, amount, close_times, flagged):
    found = large(payer(amount, usual).scale(close_times, "2025-05-13"))
    day = date(2025, 5, 13)
    expected = ("warning", "corporate_actions", "S00", day, day)
    assert [(each.severity, each.dataset, each.subject, each.date, each.until) for each in found] == [
        expected
    ] * flagged


def test_the_sentence_has_its_figures_and_a_repeated_fault_is_found_again():
    second, first = large(payer(5).act("2025-06-12", "dividend", amount=5))
    assert first.text == (
        "The dividend of 5 on 2025-05-13 is 5.0% of the price, and 10.0 times its usual 0.5. The close moves +1.0%."
    )
    assert first.rows[0] == ("corporate_actions", 5) and str(second.date) == "2025-06-12"


def test_the_usual_dividend_follows_splits():
    def after_reverse_split(amount):
        return large(payer(amount).act("2025-05-01", "split", ratio=0.1).scale(10, "2025-05-01"))

    assert not after_reverse_split(5) and "10.0 times its usual 5." in after_reverse_split(50)[0].text


def test_a_first_dividend_is_judged_by_the_price_and_a_special_one_is_left_alone():
    assert [len(large(Tape().act(DAY, "dividend", amount=amount))) for amount in (8, 15)] == [0, 1]
    assert not large(payer(0.5).act("2025-06-12", "special_dividend", amount=5))


def test_a_dividend_is_judged_once_its_day_is_priced_even_with_no_close_of_its_own():
    assert not large(payer(5, day="2025-07-01"))
    tape = payer(5, day=LAST)
    tape.closes.loc[LAST, "S00"] = None
    assert large(tape)[0].text.endswith("There is no close since to bear it out.")

"""Later upgrades, with made-up corrections of the rules."""

from datetime import date

from indexapp.closes import daily
from indexapp.indices import backtest_holdings, backtests
from indexapp.indices.backtest_data import data_changes, results
from indexapp.rebalances.services.freshness import freshness, watched_freshness
from indexapp.whatifs.services.comparing import is_current
from tests.closes.market import MAY_2, MAY_6, daily_sample
from tests.engine.corrected import upgrade
from tests.whatifs import steps


def test_new_source_makes_the_close_due_and_has_an_unchanged_draft_checked(live, monkeypatch):
    draft = live.draft(date(2025, 6, 20))
    assert not daily.is_due() and freshness(draft).state == "current"
    upgrade(monkeypatch)
    assert daily.is_due() and watched_freshness(draft).state == "checking"
    assert freshness(live.settled(draft)).state == "current"


def test_only_a_correction_that_reaches_it_has_a_back_test_run_again(empty_desk, monkeypatch):
    empty_desk.load(daily_sample())
    old = empty_desk.settled(backtests.request_backtest(None, "sp500-esg", last=MAY_6))
    comparison = steps.ready(empty_desk).comparisons.get()
    upgrade(monkeypatch, "elsewhere", steps=("carbon_outliers",))
    assert not data_changes(results().get()) and is_current(comparison)
    upgrade(monkeypatch, steps=("esg_score",))
    assert not is_current(comparison)
    backtests.queue_reruns(), empty_desk.run_jobs()
    before, after = map(data_changes, results().order_by("pk"))
    assert ([each.id for each in before.rules], before.rerun.status, after.state) == (
        ["made-up"],
        "succeeded",
        "current",
    )

    calculate = backtest_holdings.methodologies.calculate_levels

    def corrected(*arguments):
        history = calculate(*arguments)
        history.levels["pr"] *= 1.001
        return history

    monkeypatch.setattr(backtest_holdings.methodologies, "calculate_levels", corrected)
    assert "no longer give its levels" in empty_desk.settled(backtests.holdings_job(old, MAY_2, "close")).error

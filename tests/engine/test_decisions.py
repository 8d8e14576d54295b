from datetime import date

import pytest
from pydantic import ValidationError

from methodologies import (
    Basket,
    CalculationError,
    DataError,
    Decisions,
    Exemption,
    Removal,
    backtest,
    event_on,
    load_definition,
    msa_bar_ends,
    rebalance,
    removal_event,
    with_overrides,
)
from tests.engine.markets import TAKE_ALL, Line, Sample, excluded, outcomes, weights

day = date.fromisoformat
INDEX = load_definition("sp500-esg")
for _version in INDEX.versions:
    INDEX = with_overrides(INDEX, TAKE_ALL, _version.effective or date.min)


def sample():
    return Sample(Line("A", 50), Line("B", 30), Line("C", 15), Line("C2", 5, company="C"))


def removal(when, company="C", **prices):
    return Decisions(removals=[Removal(company_id=company, effective_date=day(when), prices=prices)])


def exception(way, security):
    return Decisions(**{way: [Exemption(security_id=security, reason="It was agreed.")]})


def run(data, effective="2025-04-30", current=(), **more):
    return rebalance(INDEX, data.market(), event_on(INDEX, day(effective)), current, **more)


@pytest.mark.parametrize(
    ("removed", "ends"), [("2024-04-29", "2025-04-30"), ("2024-04-30", "2026-04-30"), ("2021-01-04", "2022-04-29")]
)
def test_the_bar_runs_for_twelve_scheduled_months_from_the_next_reconstitution(removed, ends):
    assert msa_bar_ends(INDEX, day(removed)) == day(ends)


def test_a_removed_company_is_barred_until_the_bar_ends():
    barred = run(sample(), decisions=removal("2024-06-10"))
    assert excluded(barred) == {"C": "msa-bar", "C2": "msa-bar"}
    assert "Removed on 2024-06-10" in barred.reasons()["C"]
    assert "until the reconstitution of 2026-04-30" in barred.reasons()["C"]
    assert excluded(run(sample(), "2026-04-30", decisions=removal("2024-06-10"))) == {}


@pytest.mark.parametrize(("when", "out"), [("2025-04-30", True), ("2025-05-01", False)])
def test_a_decision_counts_up_to_the_effective_date(when, out):
    assert ("C" in excluded(run(sample(), decisions=removal(when)))) is out


@pytest.mark.parametrize(("when", "out"), [("2025-03-31", True), ("2025-04-30", True), ("2025-05-01", False)])
def test_a_designation_counts_up_to_the_effective_date(when, out):
    data = sample().add("designations", date=when, company_id="C", name="msa_removed", value="true")
    assert ("C" in excluded(run(data))) is out


def test_a_false_designation_withdraws_the_removal():
    data = sample().add("designations", date="2025-01-02", company_id="C", name="msa_removed", value="true")
    assert (
        excluded(run(data.add("designations", date="2025-02-03", company_id="C", name="msa_removed", value="false")))
        == {}
    )


def test_a_removal_leaves_a_pending_review_and_gives_its_price_only_on_its_own_day():
    pending = run(sample(), "2025-07-31", ["A", "B", "C"], decisions=removal("2025-07-15", C=0))
    assert (weights(pending), Basket.of(pending).removal_prices) == ({"A": 0.625, "B": 0.375}, {})
    same_day = run(sample(), "2025-07-31", ["A", "B", "C"], decisions=removal("2025-07-31", C=0))
    assert Basket.of(same_day).removal_prices == {"C": 0}
    assert same_day.hash != pending.hash


def test_an_index_without_a_bar_still_loses_a_removed_company_from_its_pro_forma():
    version = INDEX.versions[-1]
    rules = tuple(rule for rule in version.rules if rule.kind != "msa_bar")
    index = INDEX.model_copy(update={"versions": (version.model_copy(update={"rules": rules, "effective": None}),)})
    event = event_on(index, day("2025-04-30"))
    assert list(weights(rebalance(index, sample().market(), event, decisions=removal("2025-04-10")))) == ["A", "B"]
    assert excluded(rebalance(index, sample().market(), event, decisions=removal("2025-03-10"))) == {}


def remove(decisions, current=("A", "B", "C", "C2")):
    event = removal_event(INDEX, day("2025-06-10"), day("2025-05-30"))
    return rebalance(INDEX, sample().market(), event, current, decisions=decisions)


def test_a_removal_deletes_every_held_line_of_the_company():
    result = remove(removal("2025-06-10", C=4))
    assert weights(result) == {"A": 0.625, "B": 0.375}
    assert result.reasons()["C2"] == "Removed by the committee after the close of 2025-06-10."
    assert Basket.of(result).removal_prices == {"C": 4}


def test_a_removal_that_cannot_be_meant_is_refused():
    with pytest.raises(CalculationError, match="No removal from sp500-esg is decided for 2025-06-10"):
        remove(removal("2025-06-11"))
    with pytest.raises(CalculationError, match="holds no line of C"):
        remove(removal("2025-06-10"), "AB")
    with pytest.raises(DataError, match="prices A, which is not its line"):
        remove(removal("2025-06-10", A=0))
    with pytest.raises(DataError, match="not in securities: Z"):
        remove(removal("2025-06-10", "Z"))


def test_a_back_test_deletes_off_cycle_at_the_given_price():
    run = backtest(INDEX, sample().market(), day("2025-04-01"), day("2025-06-16"), decisions=removal("2025-06-10", C=0))
    assert run.turnover["kind"].tolist() == ["reconstitution", "removal"]
    levels = run.history.levels.set_index("date")["pr"]
    assert levels[["2025-06-09", "2025-06-10", "2025-06-16"]].tolist() == pytest.approx([100, 85, 85])
    assert list(run.history.holdings(day("2025-06-11")).index) == ["A", "B"]


def test_a_designation_in_a_back_test_deletes_at_the_next_close_and_the_pending_rebalance_does_not_undo_it():
    data = sample().add("designations", date="2025-04-12", company_id="C", name="msa_removed", value="true")
    *_, last_review, deletion, annual = backtest(INDEX, data.market(), day("2024-04-01"), day("2025-05-30")).results
    assert "C" in weights(last_review)
    assert (deletion.event.kind, deletion.event.effective_date) == ("removal", day("2025-04-14"))
    assert excluded(annual) == {"C": "msa-bar", "C2": "msa-bar"}


def test_a_keep_in_overrides_screens_that_still_show_what_they_found():
    data = Sample(Line("A", 60), Line("B", 40, status="non_compliant", score=None))
    result = run(data, decisions=exception("keep_in", "B"))
    assert weights(result) == {"A": 0.6, "B": 0.4}
    assert (outcomes(result, "global-compact")["B"], outcomes(result, "esg-score")["B"]) == ("excluded", "no_score")
    assert result.steps[-1].rule.title == "Committee exception"
    assert result.reasons()["B"] == 'Kept in by the committee, over the rule "Global Compact": It was agreed.'


def test_a_keep_out_gives_its_reason():
    result = run(sample(), decisions=exception("keep_out", "A"))
    assert weights(result) == {"B": 0.6, "C": 0.3, "C2": 0.1}
    assert result.reasons()["A"] == "Kept out by the committee: It was agreed."


def test_an_exception_that_cannot_be_met_is_refused():
    keep = exception("keep_in", "C")
    with pytest.raises(CalculationError, match="C is kept in by the committee, but cannot be weighted: it has no FMC"):
        run(sample().drop("prices", lambda row: row["security_id"] == "C"), decisions=keep)
    with pytest.raises(CalculationError, match="outside the universe of this eligibility review"):
        run(sample(), "2025-07-31", "AB", decisions=keep)
    with pytest.raises(CalculationError, match="removes its company on 2025-04-10"):
        run(sample(), decisions=Decisions(keep_in=keep.keep_in, removals=removal("2025-04-10").removals))
    with pytest.raises(CalculationError, match="exception for Z"):
        run(sample(), decisions=exception("keep_out", "Z"))
    with pytest.raises(ValidationError, match="C has more than one exception"):
        Decisions(keep_in=keep.keep_in, keep_out=keep.keep_in)


def test_decisions_survive_json():
    decisions = Decisions(removals=removal("2025-06-10", C=0.1).removals, keep_in=exception("keep_in", "A").keep_in)
    assert Decisions.model_validate_json(decisions.model_dump_json()) == decisions

from datetime import date

import pytest

from methodologies import DataError, backtest
from tests.engine.b3.exchange import LONG_AGO, Exchange, Stock, held, names, stocks, verdicts
from tests.engine.markets import excluded, weights

US = {"currency": "USD", "domicile": "US", "listing_country": "US", "exchange": "XNYS", "gics": "45103020"}


def line(name, growth=1.0, fmc=1e11, about=(), **figures):
    usual = {"lists": ("sp-global-bmi",), "accounts": {"growth_score": growth}, "about": US | dict(about)}
    return Stock(name, fmc=fmc, **usual | figures)


def ingenius(*lines, filler=6, effective="2025-09-19", **options):
    """Each US line gets a BDR, named B and its id."""
    lines = [*lines, *(line(stock.id) for stock in stocks(filler))]
    receipts = [
        Stock(f"B{each.id}", company=each.company or each.id, lists=(), about={"type": "bdr", "underlying_id": each.id})
        for each in lines
    ]
    return Exchange("b3-ingenius", effective, *lines, *receipts, **options)


def test_the_15_highest_by_growth_times_fmc_are_held_through_their_bdrs():
    lines = [line(f"U{n:02}", growth=0.6 + n / 100) for n in range(1, 17)]
    result = ingenius(*lines, line("BIG", growth=0.6, fmc=2e11), filler=0).run()
    assert (result.event.reference_date, result.event.price_date) == (date(2025, 7, 31), date(2025, 9, 10))
    assert held(result) == names(*range(3, 17), prefix="BU") | {"BBIG"}


def test_growth_of_0_6_and_50_billion_dollars():
    lines = [line("G1", growth=0.6), line("G0", growth=0.599), line("F1", fmc=5e10), line("F0", fmc=4.999e10)]
    result = ingenius(*lines, line("NONE", growth=None)).run()
    assert excluded(result) == {"BG0": "selection", "BF0": "selection", "BNONE": "growth-score"}
    assert result.reasons()["BG0"] == "Growth score is 0.599; it must be at least 0.6."


def test_below_six_the_limits_are_waived_in_rank_order_but_never_gics():
    lines = [line("SLOW", growth=0.5, fmc=1e12), line("SMALL", growth=2, fmc=4e10), line("BOTH", growth=0.5, fmc=4e10)]
    result = ingenius(*lines, line("BANK", growth=9, about={"gics": "40101010"}), filler=4).run()
    assert excluded(result) == {"BBOTH": "selection", "BBANK": "gics"}


def test_momentum_is_the_us_line_s_and_is_capped_at_20_percent():
    sample = ingenius(line("UP"))
    sample.quotes["UP"].loc["2025-03-03":, "close"] *= 2
    sample.quotes["BS01"].loc["2025-03-03":, "close"] *= 5
    result = sample.run()
    assert verdicts(result, "momentum-score")["z"]["BUP"] == pytest.approx(6 / 7**0.5)
    assert [weights(result)[name] for name in ("BUP", "BS01")] == pytest.approx([0.2, 0.8 / 6])


def test_the_underlying_line_must_be_in_the_parent_after_the_rebalance_and_on_nyse_or_nasdaq():
    sample = ingenius(line("JOINS", lists=()), line("LEAVES"), line("LONDON", about={"exchange": "XLON"}))
    for name in [*names(*range(1, 7)), "JOINS", "LONDON"]:
        sample.add("memberships", date="2025-09-22", universe="sp-global-bmi", security_id=name)
    assert excluded(sample.run()) == {"BLEAVES": "universe", "BLONDON": "universe"}


@pytest.mark.parametrize(
    ("code", "effective", "is_in"),
    [("45101010", "2018-09-21", True), ("45101010", "2019-09-20", False), ("40201060", "2022-09-16", False),
     ("40201060", "2023-09-15", True), ("25503030", "2023-09-15", True), ("45", "2023-09-15", False)],
)  # fmt: skip
def test_gics_forerunners_and_successors(code, effective, is_in):
    assert ("BA" in held(ingenius(line("A", about={"gics": code}), effective=effective).run())) == is_in


@pytest.mark.parametrize(
    ("effective", "traded", "current", "chosen"),
    [("2019-09-20", 9e8, (), "BA"), ("2020-09-18", 5.1e7, (), "BC"), ("2020-09-18", 9.99e7, ("BA",), "BA"),
     ("2020-09-18", 1e8, ("BA",), "BC")],
    ids=["designated until 2020", "then the most liquid", "the line held stays", "until another has twice its ADVT"],
)  # fmt: skip
def test_share_classes(effective, traded, current, chosen):
    lines = line("A", company="X", about={"designated": True}), line("C", company="X", traded=traded)
    assert held(ingenius(*lines, effective=effective).run(current)) & {"BA", "BC"} == {chosen}


def test_a_reweighting_keeps_a_constituent_whose_gics_or_growth_no_longer_qualifies():
    sample = ingenius(line("A", growth=0, about={"gics": "40101010"}), effective="2025-06-20")
    assert held(sample.run(["BA", *names(1, 2, 3, 4, prefix="BS")])) == {"BA", *names(1, 2, 3, 4, prefix="BS")}


def test_a_bdr_needs_no_share_count_and_the_level_follows_the_bdrs():
    sample = ingenius(until="2025-09-23")
    sample.rows["shares"] = [row for row in sample.rows["shares"] if not row["security_id"].startswith("B")]
    sample.quotes["BS01"].loc["2025-09-23", "close"] *= 1.6
    sample.designate("2025-09-23", "S02", "exceptional_status")
    test = backtest(sample.definition, sample.market(), date(2025, 9, 1), sample.until, currencies=["BRL"])
    assert test.history.levels["pr"].iloc[-1] == pytest.approx(110)
    assert held(test.results[-1]) == names(1, 3, 4, 5, 6, prefix="BS")


def test_a_bdr_with_an_unknown_underlying_line_is_an_error():
    sample = ingenius()
    sample.rows["securities"][-1]["underlying_id"] = "NOPE"
    with pytest.raises(DataError, match="row 12: the bdr BS06 has the underlying_id 'NOPE'"):
        sample.run()


def test_a_bdr_that_has_not_traded_is_out():
    assert excluded(ingenius(line("A")).drop_days("BA", LONG_AGO, "2025-08-01").run()) == {"BA": "traded"}

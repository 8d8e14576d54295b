"""The worked example of docs/levels.md: divisor 10, level 1000."""

from pytest import approx

from methodologies import describe_change
from tests.engine.levels.desk import DAYS, Desk


def day_after(desk, **changes):
    return desk.run(**changes).levels.iloc[1]


def test_the_start():
    assert Desk().run().levels.iloc[0][["pr", "tr", "ntr", "divisor"]].tolist() == [1000, 1000, 1000, 10]


def test_a_dividend():
    day = day_after(Desk().action("A", 1, "dividend", amount=2).close("A", 1, 48))
    assert [day.pr, day.tr, day.ntr, day.divisor] == approx([980, 1000, 994, 10])


def test_a_special_dividend():
    history = Desk().action("A", 1, "special_dividend", amount=10).close("A", 1, 40).run()
    assert history.levels.iloc[1][["pr", "tr", "divisor"]].tolist() == approx([1000, 1000, 9])
    (row,) = history.divisor_log.itertuples()
    assert (row.date.date(), row.cause, row.security_id) == (DAYS[1], "special_dividend", "A")
    assert [row.value_before, row.value_after, row.divisor_before, row.divisor_after] == approx([10000, 9000, 10, 9])
    assert describe_change(row) == "A pays a special dividend: the previous close goes from 50 to 40."


def test_rights():
    history = Desk().action("A", 1, "rights", ratio=0.25, price=30).close("A", 1, 46).run()
    assert history.levels.iloc[1][["pr", "divisor"]].tolist() == approx([1000, 10.75])
    assert history.holdings(DAYS[0], "open").loc["A", ["close", "index_shares"]].tolist() == approx([46, 125])


def test_rights_with_fixed_shares_keep_the_weight():
    history = Desk().action("A", 1, "rights", ratio=0.25, price=30).close("A", 1, 46).run(shares="fixed")
    line = history.holdings(DAYS[1]).loc["A"]
    assert [line.weight, line.index_shares, line.shares * line.awf] == approx([0.5, 5000 / 46, 5000 / 46])
    assert history.levels["divisor"].tolist() == [10] * 6


def test_rights_at_the_previous_close_change_nothing():
    assert Desk().action("A", 1, "rights", ratio=0.25, price=50).run().divisor_log.empty


def test_a_spin_off():
    history = Desk().spin_off().run()
    assert history.levels["pr"].tolist() == approx([1000] * 6)
    assert history.levels["divisor"].tolist() == approx([10, 10, 9, 9, 9, 9])
    assert history.holdings(DAYS[0], "open").loc["K", ["close", "index_shares"]].tolist() == [0, 100]
    assert history.holdings(DAYS[1]).loc["A", "price_return"] == approx(0)
    assert "K" not in history.holdings(DAYS[1], "open").index


def test_a_change_of_shares():
    desk = Desk().shares("A", 1, 120).close("A", 1, 55)
    assert day_after(desk)[["pr", "divisor"]].tolist() == approx([1054.5455, 11], abs=5e-5)
    assert day_after(desk, shares="fixed")[["pr", "divisor"]].tolist() == approx([1050, 10])


def test_leaving_at_zero():
    levels = Desk().action("C", 2, "delisting", price=0).run().levels
    assert levels["pr"][:3].tolist() == approx([1000, 800, 800])
    assert levels["divisor"].tolist() == approx([10] * 6)

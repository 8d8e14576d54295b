"""Who is actively trading, whose shares count, and who inherits a score."""

import pytest

from tests.engine.b3.exchange import Exchange, Stock, held, stocks, verdicts

JUNE = "2025-06-20"


def halted():
    """The five sessions up to the reference date are 26 to 30 May."""
    sample = Exchange("b3-inverse-risk", JUNE, *stocks(6))
    sample.drop_days("S01", "2025-05-27", JUNE).drop_days("S02", "2025-05-26", JUNE)
    sample.quotes["S03"].loc["2025-05-26":, "value_traded"] = 0.0
    sample.quotes["S04"].loc["2025-05-26":, "value_traded"] = float("nan")
    return sample


def test_a_newcomer_needs_a_trade_in_the_last_five_sessions():
    result = halted().run()
    assert held(result) == {"S01", "S04", "S05", "S06"}
    assert result.reasons()["S02"] == "It did not trade in the 5 sessions up to 2025-05-30, so it cannot join."


def test_a_halted_constituent_stays():
    assert held(halted().run(["S02"])) == {"S01", "S02", "S04", "S05", "S06"}


def test_both_cuts_of_smallcap_select_ease_for_every_line_of_a_current_company():
    """Of 25 lines the lowest 5 are cut, or 4 for constituents. S05 is fifth."""
    figures = {"fmc": lambda n: n * 1e9, "traded": lambda n: n * 1e6, "accounts": {"eps": 1, "eps_prior": 1}}
    sample = Exchange("b3-smallcap-select", JUNE, *stocks(25, company=lambda n: "C" * (n in (5, 20)), **figures))
    assert "S05" in held(sample.run(["S20"]))
    assert "S05" not in held(sample.run(["S21"]))


ACCOUNTS = {"eps": 1, "bvps": 8, "noa": 110, "noa_prior": 100, "total_debt": 9e8}


@pytest.mark.parametrize("shares_have_accounts", [True, False])
def test_units_are_not_added_to_the_shares_in_them(shares_have_accounts):
    """600 million shares at a book value of 3, and units of three. Debt is half of that book value."""
    each = ACCOUNTS | {"bvps": 3} if shares_have_accounts else {}
    lines = [
        Stock("UNIT", company="K", close=12, fmc=12e8, about={"type": "unit"}, accounts=ACCOUNTS | {"bvps": 9}),
        Stock("ON", company="K", close=4, fmc=8e8, accounts=each),
        Stock("PN", company="K", close=4, fmc=16e8, about={"type": "preferred"}, accounts=each, lists=()),
        Stock("ALONE", close=10, fmc=3e9, about={"type": "unit"}, accounts=ACCOUNTS),
    ]
    others = stocks(30, accounts=ACCOUNTS, about=lambda n: {"gics": f"{10 + 5 * (n % 5)}101010"})
    result = Exchange("b3-quality", JUNE, *lines, *others).run()
    leverage = verdicts(result, "quality-score")["leverage"]
    assert leverage[["UNIT", "ALONE"]].tolist() == pytest.approx([0.5, 9e8 / (8 * 3e8)])
    warned = [each.security_ids for each in result.notices if "units" in each.text]
    assert warned == ([] if shares_have_accounts else [("UNIT",)])


def test_negative_book_value_is_penalised_only_where_there_is_a_debt_figure():
    odd = {1: {"bvps": -2}, 2: {"bvps": -2, "total_debt": None}}
    members = stocks(
        30,
        accounts=lambda n: ACCOUNTS | {"total_debt": n * 1e8} | odd.get(n, {}),
        about=lambda n: {"gics": f"{10 + 5 * (n % 5)}101010"},
    )
    z = verdicts(Exchange("b3-quality", JUNE, *members).run(), "quality-score")["leverage_z"]
    assert z["S01"] == z["S30"] < 0
    assert z.isna()["S02"]


@pytest.mark.parametrize(("spun_off", "weight"), [("2025-06-30", 80 / 760), ("2025-03-31", 0)])
def test_a_company_spun_off_since_aprils_reference_date_has_its_parents_score(spun_off, weight):
    sample = Exchange("b3-brazil-esg", "2025-07-31", *stocks(12), Stock("MOTHER", score=80), Stock("CHILD", score=None))
    sample.add(
        "corporate_actions", ex_date=spun_off, security_id="MOTHER", type="spin_off", ratio=1, new_security_id="CHILD"
    )
    result = sample.run(list(sample.quotes), {"caps.company_cap_pct": 20})
    assert result.lines["weight"]["CHILD"] == pytest.approx(weight)


@pytest.mark.parametrize(
    ("index", "effective", "score"),
    [
        ("b3-enhanced-value", JUNE, "value-score"),
        ("b3-quality", JUNE, "quality-score"),
        ("b3-momentum", "2025-09-19", "momentum-score"),
    ],
)
def test_scores_are_those_of_a_market_without_what_is_outside_the_universe(index, effective, score):
    def scores(*more):
        members = stocks(
            30,
            swing=lambda n: n / 1000,
            accounts=lambda n: ACCOUNTS | {"eps": n / 10, "sps": 40 - n, "noa": 100 + n % 7},
            about=lambda n: {"gics": f"{10 + 5 * (n % 5)}101010"},
        )
        sample = Exchange(index, effective, *members, *more)
        for number, quotes in enumerate(sample.quotes.values()):
            quotes.loc["2025-01-02":, "close"] *= 1 + number**2 / 1000
        sample.designate("2024-11-01", "STATUS", "exceptional_status")
        return sample.run().measures[score]

    wild = {"accounts": ACCOUNTS | {"eps": 40, "sps": 900}}
    outside = [
        Stock("STATUS", **wild),
        Stock("BDR", about={"type": "bdr"}, **wild),
        Stock("ABROAD", about={"exchange": "XNYS"}, **wild),
    ]
    alone, among_others = scores(), scores(*outside)
    assert among_others[alone.index].tolist() == pytest.approx(alone.tolist())
    assert among_others["STATUS"] > 0, "the committee may still keep it in"
    assert scores(Stock("ILLIQUID", traded=1, **wild))[alone.index].tolist() != pytest.approx(alone.tolist())

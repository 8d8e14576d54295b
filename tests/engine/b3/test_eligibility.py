import pytest

from methodologies import DataError
from tests.engine.b3.exchange import LONG_AGO, Exchange, Stock, held, names, stocks, verdicts
from tests.engine.markets import excluded, weights

JUNE = "2025-06-20"
PROFITS = {"eps": 1, "eps_prior": 1}


def inverse_risk(*members):
    return Exchange("b3-inverse-risk", JUNE, Stock("B"), *members)


def test_mdvt_of_5_million_or_4_for_a_constituent():
    traded = {"IN": 5e6, "OUT": 4_999_999, "KEPT": 4e6, "LOST": 3_999_999}
    result = inverse_risk(*(Stock(name, traded=value) for name, value in traded.items())).run(["KEPT", "LOST"])
    assert excluded(result) == {"OUT": "liquidity", "LOST": "liquidity"}
    reason = "Six-month MDVT is BRL 3,999,999; a current constituent needs at least BRL 4,000,000."
    assert result.reasons()["LOST"] == reason


def test_a_monthly_ratio_of_2_percent_or_1_5_for_a_constituent():
    # May 2025 has 21 sessions, and FMC is 21 billion at its end.
    traded = {"IN": 2e7, "OUT": 1.9999e7, "KEPT": 1.5e7, "LOST": 1.4999e7}
    sample = inverse_risk(*(Stock(name, fmc=21e9) for name in traded))
    for name, value in traded.items():
        sample.quotes[name].loc["2025-05-01":, "value_traded"] = value
    assert excluded(sample.run(["KEPT", "LOST"])) == {"OUT": "turnover", "LOST": "turnover"}


@pytest.mark.parametrize(
    ("index", "effective", "in_time", "late"),
    [
        ("b3-inverse-risk", "2023-06-16", "2022-05-31", "2022-06-01"),
        ("b3-low-volatility", "2023-06-16", "2022-05-31", "2022-06-01"),
        ("b3-high-beta", "2023-06-16", "2022-05-31", "2022-06-01"),
        ("b3-low-volatility-high-dividend", "2023-05-31", "2022-04-28", "2022-04-29"),
        ("b3-enhanced-value", "2023-06-16", "2022-11-30", "2022-12-01"),
        ("b3-quality", "2023-06-16", "2022-11-30", "2022-12-01"),
        ("b3-momentum", "2023-03-17", "2022-04-28", "2022-04-29"),
        ("b3-non-state-owned", "2023-09-15", "2023-05-31", "2023-06-01"),
    ],
)
def test_trading_history(index, effective, in_time, late):
    def about(n):
        return {"gics": str(10 + 5 * (n % 4))}

    first = {1: in_time, 2: late}
    figures = {"accounts": {"eps": 1, "bvps": 5}, "dividend": 1, "about": about}
    sample = Exchange(index, effective, *stocks(14, first=lambda n: first.get(n, LONG_AGO), **figures))
    sample.add("memberships", date=LONG_AGO, universe="steady", security_id="S03")
    overrides = {"beta.benchmark": "steady"} if index == "b3-high-beta" else None
    result = sample.designate(LONG_AGO, "S01", "state_owned", "false").run((), overrides)
    assert excluded(result) == {"S02": "history"}


def test_the_designated_listing_stands_for_its_company_even_when_it_fails():
    marked, other = {"designated": True}, {"designated": False}
    lines = [Stock("A3", company="A", about=other, traded=9e7), Stock("A4", company="A", about=marked)]
    lines += [Stock("C3", company="C", about=marked, traded=1), Stock("C4", company="C", about=other)]
    lines += [Stock("D3", company="D", about=marked, lists=()), Stock("D4", company="D", about=other)]
    assert held(inverse_risk(*lines).run()) == {"A4", "B"}


def test_with_no_mark_the_highest_one_year_mdvt_decides_then_fmc():
    lines = [Stock("A3", company="A"), Stock("A4", company="A", traded=6e7)]
    sample = inverse_risk(*lines, Stock("C3", company="C"), Stock("C4", company="C", fmc=3e9))
    sample.quotes["A3"].loc["2025-01-01":, "value_traded"] = 9e7
    assert held(sample.run()) == {"A4", "B", "C4"}


def test_two_designated_lines_are_an_error():
    with pytest.raises(DataError, match="row 3: A4 is designated, but so is A3"):
        inverse_risk(*(Stock(name, company="A", about={"designated": True}) for name in ("A3", "A4"))).run()


def non_state(*members, effective="2025-09-19"):
    return Exchange("b3-non-state-owned", effective, *stocks(12), *members).designate(LONG_AGO, "GOV", "state_owned")


def test_the_limits_of_non_state_owned():
    newcomers = [Stock("T1", traded=1e7), Stock("T0", traded=9_999_999), Stock("F1", fmc=1e9)]
    newcomers += [Stock("F0", fmc=999_999_999), Stock("I1", iwf=0.05), Stock("I0", iwf=0.0499)]
    current = [Stock("CT1", traded=7e6), Stock("CT0", traded=6_999_999), Stock("CF1", fmc=7e8)]
    current += [Stock("CF0", fmc=699_999_999)]
    result = non_state(*newcomers, *current).run([stock.id for stock in current])
    assert excluded(result) == {"T0": "liquidity", "CT0": "liquidity", "F0": "size", "CF0": "size", "I0": "float"}


def test_95_percent_of_days_traded():
    # Of the 65 sessions, 62 are 95.4% and 61 are 93.8%. A row with nothing traded is not a day traded.
    sample = non_state(Stock("IN"), Stock("OUT"))
    sample.drop_days("IN", "2025-08-04", "2025-08-06").drop_days("OUT", "2025-08-04", "2025-08-06")
    sample.quotes["OUT"].loc["2025-08-07", "value_traded"] = 0
    result = sample.run()
    assert verdicts(result, "days-traded").loc["OUT", ["traded", "days"]].tolist() == [61, 65]
    assert excluded(result) == {"OUT": "regular-trading"}


def test_state_ownership_is_read_on_the_last_business_day_of_july():
    sample = non_state(Stock("GOV")).designate("2025-08-01", "GOV", "state_owned", "false")
    sample.designate("2025-07-31", "S01", "state_owned").designate("2025-08-01", "S02", "state_owned")
    assert excluded(sample.run()) == {"GOV": "state-owned", "S01": "state-owned"}


def test_non_state_owned_needs_the_list():
    with pytest.raises(DataError, match=r"designations \(for rule state-owned\)"):
        Exchange("b3-non-state-owned", "2025-09-19", *stocks(12)).run()


def test_the_march_reweighting_only_caps_again():
    sample = non_state(Stock("GOV", fmc=2e10, traded=1), Stock("NEW"), effective="2025-03-21")
    result = sample.run([*names(*range(1, 13)), "GOV"])
    assert excluded(result) == {"NEW": "universe"}
    assert weights(result)["GOV"] == pytest.approx(0.1)


def smallcap(effective=JUNE, count=25, **figures):
    return Exchange("b3-smallcap-select", effective, *stocks(count, **{"accounts": PROFITS} | figures))


def test_smallcap_cuts_rank_the_whole_list_independently():
    # Of 25, the lowest five are 20% and the lowest four 16%. A loss-maker still takes its place in both rankings.
    sample = smallcap(traded=lambda n: n * 1e6, fmc=lambda n: (26 - n) * 1e8)
    sample.put("fundamentals", date=LONG_AGO, security_id="S01", eps=-1, eps_prior=-1)
    assert held(sample.run()) == names(*range(6, 21))
    assert held(sample.run(names(4, 5, 21, 22))) == names(*range(5, 22))


@pytest.mark.parametrize(
    ("latest", "prior", "joins", "stays"),
    [(1, 1, True, True), (1, 0, False, True), (-1, 1, False, True), (-1, 0, False, True), (-1, -1, False, False),
     (1, None, False, True), (-1, None, False, True)],
)  # fmt: skip
def test_two_years_of_earnings(latest, prior, joins, stays):
    result = smallcap(count=3, accounts=lambda n: {"eps": latest, "eps_prior": prior} if n < 3 else PROFITS).run(
        ["S02"]
    )
    assert ("S01" in held(result), "S02" in held(result)) == (joins, stays)
    assert any("lack a year" in notice.text for notice in result.notices) == ((latest, prior) == (-1, None))


@pytest.mark.parametrize(("effective", "reits"), [("2022-12-16", (1,)), ("2023-06-16", (1, 2))])
def test_a_reit_is_judged_on_ffo_where_it_has_one(effective, reits):
    codes = {1: "60101070", 2: "60107010", 3: "60201030", 4: "60101070"}
    loss = {"eps": -1, "eps_prior": -1, "ffo": 1, "ffo_prior": 1}
    sample = smallcap(effective, 4, about=lambda n: {"gics": codes[n]}, accounts=lambda n: loss if n < 4 else PROFITS)
    assert held(sample.run()) == names(*reits, 4)


def test_a_reit_is_known_by_its_code_among_the_financials_before_september_2016():
    codes, loss = {1: "40402060", 2: "40403020"}, {"eps": -1, "eps_prior": -1, "ffo": 1, "ffo_prior": 1}
    sample = smallcap("2016-06-17", 2, about=lambda n: {"gics": codes[n]}, accounts=loss)
    assert held(sample.run()) == names(1)


def test_ffo_with_only_a_sector_code_is_an_error():
    with pytest.raises(DataError, match="too short to tell if S01 is a REIT"):
        smallcap(count=1, about={"gics": "60"}, accounts=PROFITS | {"ffo": 1}).run()


def test_a_smallcap_reweighting_only_follows_float():
    result = smallcap("2025-03-21", 3, fmc=lambda n: n * 1e8, accounts={"eps": -1, "eps_prior": -1}).run(names(1, 3))
    assert weights(result) == pytest.approx({"S01": 0.25, "S03": 0.75})
    assert result.constituents["awf"].tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("index", "effective"),
    [("b3-inverse-risk", JUNE), ("b3-non-state-owned", "2025-09-19"), ("b3-momentum", "2025-09-19")],
)
def test_the_lower_limit_holds_for_every_line_of_a_current_company(index, effective):
    traded = 8e6 if index == "b3-non-state-owned" else 4.5e6
    lines = [Stock("OLD", company="C"), Stock("NEW", company="C", traded=traded, about={"designated": True})]
    sample = Exchange(index, effective, *stocks(12, swing=lambda n: n / 1000), *lines)
    result = sample.designate(LONG_AGO, "S01", "state_owned", "false").run(["OLD"])
    assert verdicts(result, "liquidity")["passed"]["NEW"]
    assert not verdicts(sample.run(["S01"]), "liquidity")["passed"]["NEW"]


def test_earnings_are_the_companys_so_a_second_line_of_a_constituent_needs_no_two_positive_years():
    loss = {"eps": -1, "eps_prior": 1}
    sample = smallcap(count=3, accounts=loss, company=lambda n: "C" if n < 3 else "")
    assert held(sample.run(["S01"])) == names(1, 2)

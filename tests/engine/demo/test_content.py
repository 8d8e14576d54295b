"""The demo holds what the indices need in order to show their rules at work."""

from datetime import date

import pandas as pd
import pytest

from methodologies.data.schemas import INVOLVEMENT_CATEGORIES
from methodologies.demo.names import isin
from tests.engine.demo.world import UNTIL, demo_frames, demo_market

GLOBAL_1200 = [
    "sp500", "sp-europe-350", "sp-topix-150", "sp-tsx-60", "sp-asx-all-australian-50", "sp-asia-50",
    "sp-latin-america-40",
]  # fmt: skip
BLOCS = [
    "global", "united-states", "canada", "korea", "europe-developed", "europe-emerging", "mea-developed",
    "mea-emerging", "latin-america-emerging", "asia-pacific-developed", "asia-pacific-developed-ex-korea",
    "asia-pacific-developed-ex-anz", "asia-pacific-emerging", "asia-pacific-emerging-plus",
]  # fmt: skip
OTHERS = [
    "sp400", "sp600", "sp500-growth", "sp500-value", "sp-global-1200", "sp-asx-200", "sp-japan-500",
    "sp-south-africa-dsw-capped", "sp-ipsa", "sp-brazil-bmi", "sp-brazil-smallcap", "sp-global-bmi",
    "sp-developed-bmi", "sp-emerging-bmi", "sp-asx-300", "sp-global-commodity-resources",
]  # fmt: skip
# Just after a review, when the shares rows are up to date.
DAYS = [date(year, 6, 26) for year in (2015, 2020, 2026)]


def weights(universe, day):
    market, prices = demo_market(), demo_frames()["prices"]
    recent = prices[prices["date"].between(pd.Timestamp(day) - pd.Timedelta(days=5), pd.Timestamp(day))]
    close = recent.astype({"security_id": "str"}).groupby("security_id")["close"].last()
    shares = market.as_of("shares", day).set_index("security_id")
    factor = market.members(universe, day)["factor"]
    size = (close * shares["shares"] * shares["iwf"])[factor.index] * factor
    return size.sort_values(ascending=False) / size.sum()


def test_it_passes_validation_without_remarks():
    assert demo_market().warnings == []
    assert 1500 < len(demo_market().members("sp-global-bmi", UNTIL)) < 2000


def test_every_parent_is_there_from_the_start_with_enough_names():
    lists = demo_frames()["memberships"].groupby(["universe", "date"]).size().reset_index(name="count")
    assert set(lists["universe"]) == {*GLOBAL_1200, *OTHERS, *(f"sp-{bloc}-largemidcap" for bloc in BLOCS)}
    assert lists["count"].min() >= 25
    assert (lists.groupby("universe")["date"].min() <= "2015-01-01").all()
    assert lists.loc[lists["universe"] == "sp500", "count"].between(500, 505).all()
    assert set(lists.loc[lists["universe"] == "sp-ipsa", "count"]) == {30}


def test_members_have_a_close_and_shares_and_are_not_delisted():
    frames = demo_frames()
    members = frames["memberships"].query("date > '2015-01-01'")
    for name in ("prices", "shares"):
        first = frames[name].groupby("security_id")["date"].min().rename(index=str)
        assert (members["security_id"].map(first) < members["date"]).all()
    delistings = frames["corporate_actions"].query("type == 'delisting'")
    for day, gone in delistings.groupby("ex_date")["security_id"]:
        lists = members[members["date"] <= day]
        in_force = lists[lists["date"] == lists.groupby("universe")["date"].transform("max")]
        assert not in_force["security_id"].isin(gone).any()


@pytest.mark.parametrize("day", DAYS)
def test_the_parents_fit_together(day):
    def factor(universe):
        return demo_market().members(universe, day)["factor"]

    assert set(factor("sp-global-1200").index) == {id_ for name in GLOBAL_1200 for id_ in factor(name).index}
    assert factor("sp500-growth").add(factor("sp500-value"), fill_value=0).to_dict() == factor("sp500").to_dict()
    assert pd.concat([factor(name) for name in ("sp500", "sp400", "sp600")]).index.is_unique


@pytest.mark.parametrize("day", DAYS)
def test_concentration_is_realistic_and_makes_the_caps_bind(day):
    sp500 = weights("sp500", day)
    assert 0.05 < sp500.iloc[0] < 0.09
    assert 0.25 < sp500.iloc[:10].sum() < 0.36
    assert weights("sp500-growth", day).iloc[0] > 0.1
    assert weights("sp-south-africa-dsw-capped", day).iloc[0] > 0.1

    ipsa = weights("sp-ipsa", day)
    groups = demo_market().as_of("designations", day).query("name == 'business_group'").set_index("company_id")
    assert ipsa.groupby(demo_market().securities(day)["company_id"].map(groups["value"])).sum().max() > 0.25


def test_gics_has_24_industry_groups_and_then_25():
    before, after = (
        demo_market().securities(day).query("described")["gics"] for day in (date(2023, 3, 17), date(2023, 3, 18))
    )
    assert (before.str[:4].nunique(), after.str[:4].nunique()) == (24, 25)
    assert set(after[before.index[before == "25502020"]]) <= {"25502020", "25503030"}
    alive = demo_market().members("sp-global-bmi", date(2023, 3, 20)).index
    assert "25502020" not in set(after[alive])


def test_identifiers_are_distinct_and_some_tickers_change():
    securities = demo_market().securities(UNTIL)
    assert securities["isin"].is_unique
    assert not securities.duplicated(["exchange", "ticker"]).any()
    assert (securities.groupby("company_id")["designated"].sum() == 1).all()
    assert securities["company_id"].duplicated().any()
    assert (demo_frames()["securities"].groupby("security_id")["ticker"].nunique() > 1).sum() >= 2


def test_isins_pass_the_luhn_check():
    def passes(code):
        digits = "".join(str(int(character, 36)) for character in code)[::-1]
        doubled = "".join(str(2 * int(digit)) for digit in digits[1::2])
        return sum(map(int, digits[::2] + doubled)) % 10 == 0

    assert passes("US0378331005")
    assert not passes("US0378331006")
    assert all(passes(isin(number)) for number in range(100_000, 100_200))


def test_scores_refresh_every_month_drift_upward_and_have_gaps():
    scores = demo_frames()["esg_scores"].query("date >= '2015-01-01'")
    assert scores["date"].dt.to_period("M").nunique() == 11 * 12 + 6
    yearly = scores.groupby(scores["date"].dt.year)["score"].mean()
    assert yearly[2025] > yearly[2015] + 3
    assert scores["score"].isna().any()
    assert not demo_frames()["securities"]["company_id"].isin(scores["company_id"]).all()


def test_screens_have_cases_on_both_sides():
    frames = demo_frames()
    involvement = frames["involvement"]
    assert set(involvement["category"]) == {*INVOLVEMENT_CATEGORIES, "none", "not_covered"}
    for category in ("thermal_coal_power", "oil_sands", "tobacco_retail", "military_related"):
        revenue = involvement.loc[involvement["category"] == category, "revenue_pct"]
        assert revenue.min() < 5 < 10 < revenue.max(), category
    assert involvement["ownership_pct"].min() < 10 < 25 < involvement["ownership_pct"].max()
    assert set(frames["gss"]["status"]) == {"compliant", "watchlist", "non_compliant"}
    assert set(frames["designations"]["name"]) >= {"business_group", "state_owned", "exceptional_status", "msa_removed"}
    assert set(frames["withholding"]["country"]) == set(frames["securities"]["domicile"])


def test_fundamentals_are_consistent_with_prices():
    frames = demo_frames()
    prices = frames["prices"][frames["prices"]["date"] == "2026-04-28"].astype({"security_id": "str"})
    rows = demo_market().as_of("fundamentals", date(2026, 4, 28)).merge(prices, on="security_id")
    assert 12 < (rows["close"] / rows["eps"]).median() < 25
    assert 0.02 < (rows["eps"] < 0).mean() < 0.15
    assert 0 < rows["bvps"].isna().mean() < 0.05

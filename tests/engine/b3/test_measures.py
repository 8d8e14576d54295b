import statistics
from datetime import date

import numpy as np
import pandas as pd
import pytest

from methodologies import DataError, business_days, load_definition
from methodologies.numerics.factor_scores import winsorised
from tests.engine.b3.exchange import LONG_AGO, Exchange, Stock, held, stocks, verdicts
from tests.engine.markets import excluded

# The reference date is 2025-05-30. There are 21 sessions in May 2025.
JUNE = "2025-06-20"


def inverse_risk(*members):
    return Exchange("b3-inverse-risk", JUNE, Stock("B"), *members)


def sessions(first, last):
    return pd.DatetimeIndex(business_days("BVMF").between(date.fromisoformat(first), date.fromisoformat(last)))


def test_a_day_with_no_row_is_zero_and_a_row_with_no_volume_is_skipped():
    sample = inverse_risk(Stock("GAPS"), Stock("BLANKS")).drop_days("GAPS", "2024-12-01", "2025-03-31")
    sample.quotes["BLANKS"].loc["2024-12-01":"2025-03-31", "value_traded"] = np.nan
    found = verdicts(sample.run(), "mdvt")
    assert found["value"].to_dict() == {"B": 5e7, "BLANKS": 5e7, "GAPS": 0}
    assert found["days"]["GAPS"] == len(sessions("2024-12-01", "2025-05-30"))
    assert found["days"]["BLANKS"] == len(sessions("2025-04-01", "2025-05-30"))


def test_value_traded_falls_back_on_close_times_volume_and_converts_each_day_at_its_own_rate():
    sample = inverse_risk(Stock("A", swing=0)).add("fx", date="2025-05-30", currency="BRL", per_usd=2.0)
    sample.quotes["A"] = sample.quotes["A"].assign(value_traded=np.nan, volume=100.0)
    found = sample.run(overrides={"mdvt.currency": "USD", "mdvt.statistic": "mean", "mdvt.months": 1})
    assert found.measures["mdvt"]["A"] == pytest.approx((20 * 1000 / 5 + 1000 / 2) / 21)


def test_a_missing_rate_is_an_error_that_names_it():
    with pytest.raises(DataError, match="no london rate from BRL to EUR"):
        inverse_risk().run(overrides={"mdvt.currency": "EUR"})


def test_the_value_traded_ratio_uses_each_month_s_own_days_and_fmc():
    sample = inverse_risk(Stock("A", swing=0))
    sample.add("shares", date="2025-02-03", security_id="A", shares=2e9, iwf=0.5)
    sample.add("shares", date="2025-03-03", security_id="A", shares=2e8, iwf=1)
    found = verdicts(sample.run(), "mvtr").loc["A"]
    assert (found["month"], found["value"]) == ("2025-02", pytest.approx(100 * 5e7 * 20 / 1e10))


def test_a_month_with_no_volume_or_no_share_count_excludes_with_its_reason():
    sample = inverse_risk(Stock("BLANK"), Stock("LATE"))
    sample.quotes["BLANK"].loc["2024-08-01":"2024-08-31", "value_traded"] = np.nan
    sample.rows["shares"][-1]["date"] = "2024-07-01"
    reasons = sample.run().reasons()
    assert "2024-08: no volume" in reasons["BLANK"]
    assert "2024-06: it has no share count" in reasons["LATE"]


def test_volatility_runs_over_a_gap_and_is_not_moved_by_a_split():
    sample = inverse_risk(Stock("GAP"), Stock("SPLIT")).drop_days("GAP", "2025-01-07", "2025-01-09")
    sample.quotes["SPLIT"].loc[:"2025-02-02", "close"] *= 3
    sample.add("corporate_actions", ex_date="2025-02-03", security_id="SPLIT", type="split", ratio=3)
    found = sample.run().measures["volatility"]
    # 2024-05-30 was a holiday, so the first return runs from the day before.
    closes = sample.quotes["GAP"]["close"]["2024-05-29":"2025-05-30"].to_numpy()
    assert found["GAP"] == pytest.approx(statistics.stdev(closes[1:] / closes[:-1] - 1), rel=1e-12)
    assert found["SPLIT"] == pytest.approx(found["B"], rel=1e-12)


def test_zero_volatility_excludes_even_across_a_split():
    sample = inverse_risk(Stock("FLAT", swing=0, close=0.1))
    sample.quotes["FLAT"].loc[:"2025-02-02", "close"] = 0.3
    sample.add("corporate_actions", ex_date="2025-02-03", security_id="FLAT", type="split", ratio=3)
    assert sample.run().reasons()["FLAT"].startswith("Volatility is zero")


def test_total_market_cap_sums_a_company_s_lines_without_iwf_or_receipts(tmp_path):
    rule = "{id: total, kind: total_market_cap, title: Total, section: Size, currency: USD}"
    (tmp_path / "mine.yaml").write_text(f"extends: b3-inverse-risk\nchanges: [{{after: fmc, add: {rule}}}]")
    others = Stock("PN", company="B", iwf=0.5, lists=()), Stock("ADR", company="B", lists=(), about={"type": "adr"})
    sample = inverse_risk(*others)
    sample.definition = load_definition(tmp_path / "mine.yaml")
    assert sample.run().measures["total"]["B"] == pytest.approx((2e9 + 4e9) / 5)


def momentum(*members, effective="2014-03-21"):
    return Exchange("b3-momentum", effective, *stocks(12, swing=lambda n: n / 100), *members)


def test_momentum_for_march_2014_runs_from_31_january_2013_to_31_january_2014():
    sample = momentum(Stock("A", swing=0))
    for day, close in {"2013-01-31": 20, "2013-02-01": 21, "2014-01-31": 30, "2014-02-03": 99}.items():
        sample.quotes["A"].loc[day:, "close"] = close
    result = sample.run()
    found, count = verdicts(result, "momentum-score").loc["A"], len(sessions("2013-02-01", "2014-01-31"))
    assert result.event.reference_date == result.event.price_date == date(2014, 2, 28)
    assert (found["start"], found["end"]) == (pd.Timestamp("2013-01-31"), pd.Timestamp("2014-01-31"))
    assert found["change"] == pytest.approx(30 / 20 - 1)
    assert found["raw"] == pytest.approx(0.5 / statistics.stdev([0.05, 9 / 21] + [0] * (count - 2)))
    assert found["z"] > 3
    assert (found["winsorised"], found["score"]) == (3, 4)


def test_a_momentum_price_may_be_ten_sessions_old_and_then_nine_months_serve():
    sample = momentum(Stock("TEN"), Stock("ELEVEN"), Stock("NEITHER"), Stock("ENDED"))
    january = sessions("2013-01-01", "2013-01-31")
    sample.drop_days("TEN", january[-10], january[-1]).drop_days("ELEVEN", january[-11], january[-1])
    sample.drop_days("NEITHER", "2013-01-01", "2013-04-30").drop_days("ENDED", "2014-01-10", "2014-01-31")
    found = verdicts(sample.run(), "momentum-score")
    outcomes = found["outcome"][["TEN", "ELEVEN", "NEITHER", "ENDED"]].tolist()
    assert outcomes == ["passed", "fallback", "too_short", "no_end_price"]
    assert found["start"]["ELEVEN"] == pd.Timestamp("2013-04-30")


def test_winsorising_clips_to_the_observations_just_inside_the_tails():
    # With 41 values the second has a percentile rank of exactly 2.5%; with 42 it is just under.
    assert winsorised(np.arange(41.0), 2.5)[[0, -1]].tolist() == [1, 39]
    assert winsorised(np.arange(42.0), 2.5)[[0, -1]].tolist() == [2, 39]
    assert winsorised(np.array([1.0, 5]), 2.5).tolist() == [1, 5]


def scored(index, accounts, *extra):
    """Eleven stocks in as many sectors, whose figures are a function of their number."""
    sectors = dict(enumerate(("10", "15", "20", "25", "30", "35", "40", "45", "50", "55", "60"), start=1))
    return Exchange(index, JUNE, *stocks(11, accounts=accounts, about=lambda n: {"gics": sectors[n]}), *extra)


# 1 to 11, winsorised to 2 and 10, have a mean of 6 and squares that total 92.
Z = 4 / 9.2**0.5


def test_the_value_score_averages_the_z_scores_that_a_security_has():
    def accounts(n):
        return {"bvps": n, "eps": -n, "sps": n}

    result = scored("b3-enhanced-value", accounts, Stock("NONE"), Stock("BLANK", accounts={"noa": 1})).run()
    found = verdicts(result, "value-score")
    assert found.loc["S11", ["book", "book_winsorised", "book_z"]].tolist() == pytest.approx([1.1, 1.0, Z])
    assert found["score"][["S01", "S06", "S11"]].tolist() == pytest.approx([1 / (1 + Z / 3), 1, 1 + Z / 3])
    assert excluded(result) == {"NONE": "value-score", "BLANK": "value-score"}


def test_the_average_z_score_is_held_within_its_limit_and_a_ratio_that_nobody_has_is_reported():
    result = scored("b3-enhanced-value", lambda n: {"bvps": n}).run(overrides={"value-score.z_limit": 1})
    assert result.measures["value-score"][["S01", "S11"]].tolist() == [0.5, 2]
    assert sum("No security has a figure" in notice.text for notice in result.notices) == 2


def test_per_share_figures_are_restated_for_later_splits_only():
    sample = scored("b3-enhanced-value", lambda n: {"bvps": n})
    for name, day in {"S04": "2025-03-03", "S06": LONG_AGO, "S08": "2025-06-02"}.items():
        sample.add("corporate_actions", ex_date=day, security_id=name, type="split", ratio=2)
    assert verdicts(sample.run(), "value-score")["book"][["S04", "S06", "S08"]].tolist() == [0.2, 0.6, 0.8]


def test_the_same_split_twice_stops_a_restatement():
    sample = scored("b3-enhanced-value", lambda n: {"bvps": n})
    sample.add("shares", date="2020-01-02", security_id="S04", shares=2e8, iwf=1)
    for ratio in (2, 2):
        sample.add("corporate_actions", ex_date="2019-03-01", security_id="S04", type="split", ratio=ratio)
    with pytest.raises(DataError, match="the split of S04 on 2019-03-01 conflicts"):
        sample.run()


def test_quality_prefers_low_accruals_and_leverage_and_penalises_negative_book_value():
    def accounts(n):
        return {"eps": n, "bvps": 10, "noa": 100 + n, "noa_prior": 100 - n, "total_debt": n * 2e9}

    broke = Stock("BROKE", accounts={"eps": -9, "bvps": -1, "total_debt": 1})
    result = scored("b3-quality", accounts, broke).run()
    found = verdicts(result, "quality-score")
    assert found.loc["S11", ["roe", "accruals", "leverage"]].tolist() == pytest.approx([1.1, 0.22, 11])
    assert found.loc["S11", ["roe_z", "accruals_z", "leverage_z"]].tolist() == pytest.approx([Z, -Z, -Z])
    assert found.loc["BROKE", ["roe_z", "leverage_z", "score"]].tolist() == pytest.approx([-Z, -Z, 1 / (1 + Z)])
    assert "BROKE" in held(result)


def test_book_value_counts_every_line_of_the_company_and_zero_gives_no_ratio():
    extra = Stock("PN", company="S01", lists=(), fmc=6e9), Stock("ZERO", accounts={"eps": 1, "bvps": 0})
    found = verdicts(scored("b3-quality", lambda n: {"bvps": 10, "total_debt": 2e9}, *extra).run(), "quality-score")
    assert found["leverage"][["S01", "S02"]].tolist() == [0.25, 1]
    assert found["outcome"]["ZERO"] == "no_ratio"


def test_the_yield_has_twelve_months_of_regular_dividends_restated_for_splits():
    sample = Exchange("b3-low-volatility-high-dividend", "2025-05-30", *stocks(7, dividend=1), Stock("A"))
    payments = {"2024-04-30": 5, "2024-05-02": 0.4, "2024-10-01": 0.1, "2025-04-30": 0.05, "2025-05-02": 5}
    for day, amount in payments.items():
        sample.add("corporate_actions", ex_date=day, security_id="A", type="dividend", amount=amount)
    sample.add("corporate_actions", ex_date="2024-10-01", security_id="A", type="split", ratio=2)
    sample.add("corporate_actions", ex_date="2025-01-06", security_id="A", type="special_dividend", amount=1)
    assert sample.run().measures["dividend-yield"]["A"] == pytest.approx(100 * (0.2 + 0.1 + 0.05) / 10)

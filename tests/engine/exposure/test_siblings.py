"""What the three Clean Energy indices share: carbon z-scores, and reweightings that a suspension does not stop."""

from datetime import date
from statistics import mean, stdev

import pytest

from methodologies import Market, Upstream, backtest, catalogue_definition
from tests.engine.exposure.firms import frames, held, row, run, solar, verdicts

BASE = row("P", 36, solar)


@pytest.mark.parametrize("index", ["global-clean-energy-select", "na-europe-clean-energy"])
def test_a_sibling_reads_the_z_scores_of_the_global_index(index):
    ratios = [50 + n for n in range(34)]
    clean = [solar(f"C{n}", carbon=ratio) for n, ratio in enumerate(ratios)]
    # Liquid enough only for an index that holds them already.
    thin = [solar(f"T{n}", traded=2.2, carbon=300) for n in range(5)]
    tables = frames([*clean, *thin, solar("HOT", size=5000, carbon=260)])
    whole = run("global-clean-energy", tables, current=[firm.id for firm in thin])
    result = run(index, tables, upstream={"global-clean-energy": Upstream.of(whole)})
    sample = sorted([*ratios, 260, *[300] * 5])[2:-2]
    assert verdicts(result, "carbon")["z"]["HOT"] == pytest.approx((260 - mean(sample)) / stdev(sample))
    assert "HOT" in held(result)
    assert "HOT" not in held(run(index, tables))


@pytest.mark.parametrize("index", ["global-clean-energy", "na-europe-clean-energy"])
def test_a_stock_with_no_trading_leaves_a_reweighting_with_a_warning(index):
    tables = frames(BASE)
    prices = tables["prices"]
    tables["prices"] = prices[(prices["security_id"] != "P07") | (prices["date"] < "2025-03-25")]
    result = run(index, tables, "2025-07-18", [firm.id for firm in BASE])
    sizes = {firm.id: firm.size for firm in BASE if firm.id != "P07"}
    expected = {name: size / sum(sizes.values()) for name, size in sizes.items()}
    assert result.constituents["weight"].to_dict() == pytest.approx(expected)
    assert "measure that is zero" in result.reasons()["P07"]
    assert [(n.level, n.security_ids) for n in result.notices if "cap of zero" in n.text] == [("warning", ("P07",))]


@pytest.mark.parametrize(("index", "stays"), [("global-clean-energy", False), ("global-clean-energy-select", True)])
def test_missing_volumes_matter_at_a_reweighting_only_under_a_liquidity_cap_and_never_silently(index, stays):
    tables = frames(BASE)
    tables["prices"].loc[tables["prices"]["security_id"] == "P07", "volume"] = None
    result = run(index, tables, "2025-07-18", [firm.id for firm in BASE[:30]])
    assert ("P07" in held(result)) == stays
    assert [n.security_ids for n in result.notices if "leaves at" in n.text] == ([] if stays else [("P07",)])


@pytest.mark.parametrize("last", ["2025-04-17", "2025-04-22"])
def test_the_regional_index_reads_the_global_event_of_good_friday_on_the_day_before(last):
    tables = frames(BASE, "2024-09-02", last)
    live = run("na-europe-clean-energy", tables, "2025-04-17")
    index, market = catalogue_definition("na-europe-clean-energy"), Market.from_frames(tables)
    (tested,) = backtest(index, market, date(2025, 4, 1), date.fromisoformat(last), currencies=["USD"]).results
    for result in (live, tested):
        assert set(verdicts(result, "carbon")["source"]) == {"global-clean-energy after 2025-04-18"}

import pytest

from methodologies import CalculationError
from tests.engine.capping.desk import exactly, final, rule, run, sample, verdicts
from tests.engine.markets import Line

STEPS = rule("caps", "stepped_caps", trigger_pct=10, cap_pct=9, large_above_pct=4.8, large_total_pct=50, cut_to_pct=4.5)


def market(*sizes, small=25, companies=()):
    """Companies of these percentages, and `small` equal ones that make up the rest."""
    sizes = [*sizes, *[(100 - sum(sizes)) / small] * small]
    owners = [*companies, *[""] * (len(sizes) - len(companies))]
    return sample(*(Line(f"S{n:02}", size, company=owners[n]) for n, size in enumerate(sizes)))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ([10, 9.5], [10, 9.5]),
        ([10.01, 9.5], [9, 9]),
        ([20, 8.5, 2], [9, 9, 2 * 82 / 71.5]),
        ([9, 9, 9, 9, 8, 6, 4.8], [9, 9, 9, 9, 8, 6, 4.8]),
        ([9, 9, 9, 9, 8, 6, 4.81], [9, 9, 9, 9, 8, 6, 4.5]),
        # The sixth passes 50%, not the smallest; the seventh then fits.
        ([9, 9, 9, 9, 8, 7, 5], [9, 9, 9, 9, 8, 4.5, 5]),
        # Equal companies rank by id. One at 4.7% neither gives nor receives, and one at 4.4% stops at 4.5%.
        ([9, 9, 9, 9, 9, 9, 6, 4.7, 4.4], [9, 9, 9, 9, 9, 4.5, 4.5, 4.7, 4.5]),
        # Companies at the cap still rank by FMC.
        ([11, 12, 13, 14, 15, 16], [4.5, 9, 9, 9, 9, 9]),
    ],
)
def test_the_steps(before, after):
    rest = [(100 - sum(after)) / 25] * 25
    assert final(run(market(*before), STEPS)) == exactly([pct / 100 for pct in [*after, *rest]])


def test_a_company_is_capped_as_one():
    result = run(market(8, 4, companies="AA"), STEPS)
    assert final(result)[:2] == exactly([0.06, 0.03])
    assert verdicts(result)["bound_by"][:3].tolist() == ["9% company cap", "9% company cap", ""]
    assert result.reasons()["S00"].endswith("Its company's lines total 12.0000% before and 9.0000% after.")


@pytest.mark.parametrize(("small", "message"), [(10, "lets 11 companies hold only 99%"), (14, "have room for 0%")])
def test_too_few_companies_is_an_error(small, message):
    with pytest.raises(CalculationError, match=message):
        run(market(20, small=small), STEPS)


@pytest.mark.parametrize(("sizes", "message"), [([11], "company S00 is 11"), ([9] * 6, "above 4.8% is 54")])
def test_weights_that_a_later_rule_breaks_are_caught(sizes, message):
    with pytest.raises(CalculationError, match=message):
        run(market(*sizes), STEPS, rule("undo", "proportional", by=["fmc"]))

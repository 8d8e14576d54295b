import numpy as np
import pytest

from methodologies.numerics.capping import Bound, cap_weights, company_limits
from methodologies.numerics.constraints import Concentration, Group, InfeasibleError
from methodologies.numerics.shortfall import shared_equally
from tests.engine.capping.oracle import distance, exhaustive, feasible, optimum, random_problem


def exactly(values):
    return pytest.approx(values, abs=1e-10, rel=0)


def test_a_plain_cap_is_repeated_pro_rata_redistribution():
    capped = cap_weights(np.array([50.0, 28, 12, 10]), caps=0.3)
    assert capped.weights == exactly([0.3, 0.3, 0.4 * 12 / 22, 0.4 * 10 / 22])
    assert list(capped.bound_by) == [Bound.CAP, Bound.CAP, Bound.NONE, Bound.NONE]


def test_a_name_leaves_its_cap_when_its_group_is_cut():
    capped = cap_weights(np.array([40.0, 20, 20, 20]), caps=0.35, groups=[Group("A", np.array([0, 1]), cap=0.45)])
    assert capped.weights == exactly([0.3, 0.15, 0.275, 0.275])
    assert list(capped.bound_by) == [0, 0, Bound.NONE, Bound.NONE]


@pytest.mark.parametrize("count", [1, 3, 10, 20, 49])
@pytest.mark.parametrize("bound", ["caps", "floors"])
def test_limits_that_total_exactly_one_give_equal_weights(count, bound):
    assert cap_weights(2.0 ** -np.linspace(0, 20, count), **{bound: 1 / count}).weights == exactly([1 / count] * count)


@pytest.mark.parametrize("spread", [0.5, 1.5, 3])
def test_weights_match_an_independent_solver(spread):
    rng, solved, refused = np.random.default_rng(1), 0, 0
    for _ in range(200):
        start, floors, caps, groups = random_problem(rng, rng.integers(3, 60), spread)
        try:
            weights = cap_weights(start, floors=floors, caps=caps, groups=groups).weights
        except InfeasibleError as error:
            named = [g for g in groups if any(text.endswith(g.name) for text in error.others)]
            position = np.arange(len(start))
            own_caps = np.where(np.isin(position, error.capped), caps, 1)
            assert not feasible(floors * np.isin(position, error.floored), own_caps, named)
            refused += 1
        else:
            assert weights == exactly(optimum(start, floors, caps, groups))
            solved += 1
    assert solved > 100
    assert refused > 5


def test_targets_that_total_one_work_with_overlapping_caps():
    rng = np.random.default_rng(2)
    for _ in range(40):
        start, cluster = rng.dirichlet(np.full(45, 0.7)), np.arange(45) % 3
        groups = [Group(str(k), np.flatnonzero(cluster == k), t, t) for k, t in enumerate([0.2, 0.4, 0.4])]
        groups.append(Group("US", np.arange(25), cap=0.4))
        expected = optimum(start, np.zeros(45), np.full(45, 0.05), groups)
        assert cap_weights(start, caps=0.05, groups=groups).weights == exactly(expected)


def test_company_caps_count_every_line_among_thousands():
    rng = np.random.default_rng(3)
    start, companies = rng.lognormal(0, 2, 4000), rng.integers(0, 3000, 4000)
    caps, groups = company_limits(companies.astype(str).astype(object), 0.005)
    size = np.bincount(companies, start)
    totals = size / size.sum()
    while totals.max() > 0.005 + 1e-15:
        full = totals >= 0.005
        totals = np.where(full, 0.005, totals * (1 - 0.005 * full.sum()) / totals[~full].sum())
    assert cap_weights(start, caps=caps, groups=groups).weights == exactly(totals[companies] * start / size[companies])


def test_a_conflict_names_its_limits_and_no_others():
    groups = [Group("Banks", np.array([0, 1]), cap=0.3), Group("Chile", np.array([0, 2]), cap=0.9)]
    with pytest.raises(InfeasibleError) as caught:
        cap_weights(np.ones(4), caps=0.3, groups=groups)
    assert str(caught.value) == (
        "These limits cannot be met together: the caps of 2 names (60% in all), the 30% cap on Banks and a total of "
        "100%."
    )


@pytest.mark.parametrize("limits", [{"caps": 0.25 - 1e-10}, {"floors": 0.25 + 1e-10}, {"floors": 0.2, "caps": 0.1}])
def test_a_near_miss_is_not_approximated(limits):
    with pytest.raises(InfeasibleError):
        cap_weights(np.arange(1.0, 5), **limits)


@pytest.mark.parametrize("start", [[], [1, 0], [1, np.nan], [1, np.inf]])
def test_unusable_starting_weights_are_refused(start):
    with pytest.raises(ValueError, match="above zero"):
        cap_weights(np.array(start, dtype=float))


@pytest.mark.parametrize("with_groups", [False, True])
def test_the_concentration_limit_matches_exhaustive_search(with_groups):
    rng, binding, refused = np.random.default_rng(4), 0, 0
    for _ in range(120):
        start, floors, caps, groups = random_problem(rng, rng.integers(7, 11), rng.choice([0.2, 1]))
        groups = groups[:3] if with_groups else []
        limit = Concentration(rng.uniform(0.7, 1.2) / len(start), rng.uniform(0.2, 0.55))
        expected = exhaustive(start, floors, caps, groups, limit)
        try:
            capped = cap_weights(start, floors=floors, caps=caps, groups=groups, concentration=limit)
        except InfeasibleError:
            assert expected is None
            refused += 1
        else:
            assert capped.weights == exactly(expected)
            binding += distance(expected, start) > distance(optimum(start, floors, caps, groups), start) + 1e-9
    assert binding > 40
    assert refused > 2


def test_a_weight_at_the_threshold_does_not_count_and_ties_follow_the_rank():
    start, limit = np.array([12.0] * 4 + [5.2] * 10), Concentration(0.1, 0.25)
    capped = cap_weights(start, concentration=limit, tie_rank=[3, 1, 0, 2, *range(4, 14)])
    assert capped.weights == exactly([0.1, 0.125, 0.125, 0.1] + [0.055] * 10)
    assert list(capped.bound_by[:3]) == [Bound.THRESHOLD, Bound.CONCENTRATION, Bound.CONCENTRATION]


def test_too_few_names_for_the_concentration_limit():
    limit = Concentration(0.045, 0.4)
    assert cap_weights(np.arange(1.0, 20), caps=0.08, concentration=limit).weights.max() == exactly(0.08)
    with pytest.raises(InfeasibleError, match=r"the 40% limit on weights above 4\.5%"):
        cap_weights(np.arange(1.0, 19), caps=0.08, concentration=limit)


def test_row_order_does_not_matter():
    rng = np.random.default_rng(5)
    for _ in range(10):
        start, caps = rng.integers(1, 6, 150) ** 8.0, rng.choice([0.04, 0.06, 0.08], 150)
        start[rng.choice(150, 12)] = 5e6
        sector, answers = rng.integers(0, 3, 150), []
        for order in (np.arange(150), rng.permutation(150)):
            groups = [Group(str(k), np.flatnonzero(sector[order] == k), cap=0.36) for k in range(3)]
            limit = Concentration(0.045, 0.3)
            capped = cap_weights(start[order], caps=caps[order], groups=groups, concentration=limit, tie_rank=order)
            answers.append(capped.weights[order.argsort()])
        assert answers[0] == exactly(answers[1])


@pytest.mark.parametrize(
    ("capacities", "expected"),
    [([1, 1, 1], [0.2, 0.4, 0.4]), ([1, 0.3, 1], [0.25, 0.3, 0.45]), ([0.22, 0.3, 1], [0.22, 0.3, 0.48])],
)
def test_a_shortfall_passes_equally_to_groups_with_room(capacities, expected):
    assert shared_equally(np.array([0.2, 0.4, 0.4]), np.array(capacities, dtype=float)) == exactly(expected)

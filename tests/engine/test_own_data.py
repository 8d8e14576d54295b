"""Short definitions, and the rules that read the committee's own numbers and lists."""

from statistics import mean, stdev

import pytest
from pydantic import ValidationError

from methodologies import DataError, Definition
from tests.engine.markets import BANKS, ENERGY, START, Line, excluded, weights
from tests.engine.own import BY_FMC, SECTOR, run, sample, short

SCORE = {"id": "score", "kind": "company_measure", "name": "house_score"}


def lines(ids):
    return [Line(each) for each in ids]


def test_a_short_definition_words_what_it_leaves_out_and_survives_storage():
    index = short({"id": "ghg-intensity", "kind": "company_measure", "name": "x", "missing": "2.5"}, BY_FMC)
    assert [rule.title for rule in index.versions[0].rules] == ["Universe", "FMC", "GHG intensity", "Weights"]
    assert (index.methodology.title, index.versions[0].summary) == ("House 30 Methodology", "The rules from the start.")
    assert Definition.model_validate(index.model_dump(mode="json")) == index


@pytest.mark.parametrize(("size", "taken"), [({}, {"A", "B"}), ({"size": "fmc"}, {"A", "C"})])
def test_ties_go_to_the_lower_id_without_a_size(size, taken):
    made = sample(Line("C", 900), Line("B"), Line("A"), house_score={"A": 9, "B": 4, "C": 4})
    top = {"id": "top", "kind": "ranked", "rank_by": ["score"], "count": 2} | size
    assert weights(run(made, SCORE, top, BY_FMC)).keys() == taken


def test_a_measure_is_the_latest_on_the_reference_date_and_a_blank_ends_it():
    made = sample(*lines("ABC"), house_score={"A": 1, "B": 2})
    for day, company, value in (("2025-05-30", "A", 5), ("2025-06-02", "A", 7), ("2025-05-01", "B", None)):
        made.add("company_measures", date=day, company_id=company, name="house_score", value=value)
    result = run(made, SCORE, BY_FMC)
    assert result.measures.loc["A", "score"] == 5
    assert excluded(result) == {"B": "score", "C": "score"}
    assert result.reasons()["C"] == "It has no house score on 2025-05-30."


@pytest.mark.parametrize(
    ("terms", "bank", "oil"),
    [({"missing": "median"}, 20, 20), ({"missing": "median", "by": "sector"}, 15, None), ({"missing": 0}, 0, 0)],
)
def test_a_missing_value_takes_its_substitute_and_a_company_counts_once(terms, bank, oil):
    banks = [Line(name, gics=BANKS, company=name[0]) for name in ("A1", "A2", "A3", "B", "C")]
    made = sample(*banks, Line("D"), Line("E", gics=ENERGY), house_score={"A": 10, "B": 20, "D": 90})
    result = run(made, SECTOR, SCORE | terms, BY_FMC)
    assert result.measures.loc["C", "score"] == bank
    assert excluded(result) == {"E": "score"} if oil is None else result.measures.loc["E", "score"] == oil
    assert all(result.explanations()["reason"])


@pytest.mark.parametrize(("terms", "cure"), [({"missing": "mean"}, "or a number"), ({"by": "fmc"}, "missing: median")])
def test_a_mistake_in_a_measure_names_its_cure(terms, cure):
    with pytest.raises(ValidationError, match=cure):
        short(SCORE | terms, BY_FMC)


def test_a_security_measure_tells_a_companys_lines_apart():
    made = sample(*(Line(name, company="A") for name in ("A1", "A2", "A3")))
    for security, value in (("A1", 1), ("A2", 3)):
        made.add("security_measures", date=START, security_id=security, name="signal", value=value)
    result = run(made, {"id": "signal", "kind": "security_measure", "name": "signal"}, BY_FMC | {"by": ["signal"]})
    assert weights(result) == {"A1": 0.25, "A2": 0.75}


def listed(**values):
    made = sample(*lines("ABCD"))
    for company, value in values.items():
        made.add("designations", date=START, company_id=company, name="barred", value=value)
    return made


@pytest.mark.parametrize(("keep", "held"), [(False, {"B", "C", "D"}), (True, {"A"})])
def test_a_list_excludes_its_companies_or_all_others(keep, held):
    made = listed(A="TRUE", B="false", C="yes").add("designations", date="2025-01-02", company_id="C", name="barred")
    result = run(made, {"id": "list", "kind": "designated", "name": "barred", "keep": keep}, BY_FMC)
    assert weights(result).keys() == held
    assert all(result.explanations()["reason"])


def test_a_list_of_words_needs_its_values_and_a_misspelt_name_warns():
    made, rule = listed(A="Red", B="green"), {"id": "list", "kind": "designated", "name": "barred", "keep": False}
    with pytest.raises(DataError, match="row 1: the value of barred is 'Red'"):
        run(made, rule, BY_FMC)
    assert excluded(run(made, rule | {"values": ["red"]}, BY_FMC)) == {"A": "list"}
    (notice,) = run(made, rule | {"name": "bared"}, BY_FMC).notices
    assert (notice.level, notice.text.endswith("Did you mean barred?")) == ("warning", True)


def composite(made, **terms):
    measures = [{"id": name, "kind": "company_measure", "name": name, "missing": "blank"} for name in ("roe", "debt")]
    rule = {"id": "blend", "kind": "composite_score", "of": {"roe": {"weight": 3}, "debt": {"best": "lowest"}}}
    result = run(made, SECTOR, *measures, rule | terms, BY_FMC)
    assert all(result.explanations()["reason"])
    return result.measures["blend"].dropna().to_dict()


def test_a_composite_is_the_weighted_mean_of_winsorised_z_scores():
    roe, debt = dict(zip("ABCDE", (-50, 2, 4, 9, 300), strict=True)), dict(zip("ABCDE", (5, 4, 3, 2, 1), strict=True))
    high, low = ([(x - mean(each)) / stdev(each) for x in each] for each in ((2, 2, 4, 9, 9), (4, 4, 3, 2, 2)))
    expected = {name: 0.75 * a - 0.25 * b for name, a, b in zip("ABCDE", high, low, strict=True)}
    assert composite(sample(*lines("ABCDE"), roe=roe, debt=debt), winsorise_pct=25) == pytest.approx(expected)


def test_percentiles_are_taken_within_a_label_and_a_lacking_measure_excludes_or_is_skipped():
    roe, debt = {"A": 1, "B": 5, "C": 5, "D": -9}, {"A": 1, "B": 2, "D": 70}
    made, terms = sample(*lines("ABC"), Line("D", gics=BANKS), roe=roe, debt=debt), {"scale": "percentile"}
    assert composite(made, by="sector", **terms) == {"A": 25, "B": 56.25, "D": 50}
    assert composite(made, by="sector", missing="reweight", **terms)["C"] == 75

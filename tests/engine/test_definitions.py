from datetime import date

import pytest

from methodologies import DefinitionError, catalogue_definition, catalogue_ids, load_definition, with_overrides
from methodologies.definitions.loader import parse_definition
from methodologies.rules.screens.yielding_threshold import YieldingThreshold
from tests.engine.markets import Line, Sample, weights

TODAY, LAUNCH = date(2025, 4, 30), date(2019, 4, 30)
CHILD = "extends: sp500-esg\nid: mine\n"
SCREEN = "{id: watch, kind: global_standards, title: Watch, section: Ours, excluded: [watchlist]}"


@pytest.fixture
def load(tmp_path):
    def from_text(text):
        (tmp_path / "mine.yaml").write_text(text)
        return load_definition(tmp_path / "mine.yaml")

    return from_text


@pytest.mark.parametrize("index_id", catalogue_ids())
def test_a_catalogue_definition_is_named_after_its_file_described_and_storable(index_id):
    definition = catalogue_definition(index_id)
    assert definition.id == index_id
    assert parse_definition(definition.model_dump(mode="json"), "stored") == definition
    for version in definition.versions:
        assert all(part.describe().endswith(".") and part.section for part in (*version.rules, *version.schedule))


@pytest.mark.parametrize("text", ["NO", "010", "1e3", "null"])
def test_a_scalar_stays_text(load, text):
    assert load(f"{CHILD}parent: {text}").parent == text


def test_the_changes_of_a_file_apply_to_every_version_it_inherits(load):
    definition = load(CHILD + f"changes: [{{remove: worst-scores}}, {{add: {SCREEN}, after: fmc}}]")
    assert {" ".join(rule.id for rule in version.rules) for version in definition.versions} == {
        "universe fmc watch business-activities global-compact msa-bar esg-score selection weights"
    }


def test_a_new_version_changes_the_one_before_from_its_date(load):
    definition = load(
        CHILD + "versions: [{effective: 2025-04-30, summary: S, changes: [set: {selection.core_pct: 6}]}]"
    )
    assert [definition.rule("selection", day).core_pct for day in (date(2025, 4, 29), TODAY)] == [65, 6]


def test_a_file_extends_one_beside_it(load, tmp_path):
    (tmp_path / "_base.yaml").write_text("extends: sp500-esg\nbase_value: 1000")
    assert load("extends: _base\nid: mine").base_value == 1000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHILD + "id: again", "mine.yaml, line 3: the key id is repeated"),
        (CHILD + "name: [open", r"mine.yaml, line \d"),
        ("- a list", "a definition is a mapping"),
        ("extends: nothing", "neither a file beside it nor a catalogue id"),
        ("changes: [remove: fmc]", "changes need something that the file extends"),
        (CHILD + "colour: red", "colour: there is no such parameter"),
        (CHILD + "changes: [drop: fmc]", "is not a set, add with after"),
        (CHILD + "changes: [remove: fmc]", "selection reads the measure fmc, which nothing before it"),
        (CHILD + "changes: [remove: weights]", "must end with a weighting"),
        (CHILD + "changes: [remove: universe]", "must start with a universe"),
        (CHILD + "changes: [remove: global-compact]", "names the rule global-compact, which this version does not"),
        (CHILD + "changes: [replace: {id: fmc, kind: float_marketcap}]", "Did you mean float_market_cap"),
        (CHILD + f"changes: [{{add: {SCREEN.replace('watch,', 'fmc,')}, after: fmc}}]", "the id fmc is used twice"),
        (CHILD + "versions: [{effective: 2020-09-18, summary: S, changes: []}]", "the others have rising ones"),
        (CHILD + "versions: [{effective: 2030-01-01, changes: [], rules: []}]", "either changes, or its own rules"),
    ],
)
def test_a_bad_definition_is_refused_with_its_cause(load, text, message):
    with pytest.raises(DefinitionError, match=message):
        load(text)


def test_files_that_extend_each_other_are_refused(load, tmp_path):
    (tmp_path / "other.yaml").write_text("extends: mine")
    with pytest.raises(DefinitionError, match="extends leads back to this file"):
        load("extends: other")


def test_an_override_changes_one_version_of_a_copy():
    original = load_definition("sp500-esg")
    changed = with_overrides(original, {"worst-scores.worst_pct": "10"}, TODAY)
    asked = (changed, TODAY), (changed, LAUNCH), (original, TODAY)
    assert [definition.rule("worst-scores", day).worst_pct for definition, day in asked] == [10, 25, 25]


def test_an_empty_override_removes_a_limit():
    sample = Sample(Line("A", category="oil_sands", revenue=50))
    assert weights(sample.rebalance(overrides={"business-activities.limits.oil_sands": ""})) == {"A": 1}


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("selection.target_pct", "101", "selection.target_pct: input should be less than or equal to 100"),
        ("selection.target_pct", "nan", "selection.target_pct: input should be"),
        ("selection.target_pct", "90", "must not decrease"),
        ("selection.target_pct", "", "selection.target_pct: field required"),
        ("selection.target", "70", "selection.target: there is no such parameter"),
        ("selecton.target_pct", "70", "Did you mean selection"),
        ("selection", "70", "write RULE.PARAM"),
        ("selection.kind", "proportional", "write RULE.PARAM"),
        ("business-activities.limits.oil_sand.revenue_from", "1", "Did you mean oil_sands"),
        ("business-activities.limits.oil_sands.revenue_above", "1", "either revenue_above or revenue_from"),
        ("worst-scores.among", [], "at least 1 item"),
        ("worst-scores.among", [{"universe": "x", "without_types": ["china-a"]}], "Did you mean china_a"),
        ("annual-rebalance.price", {"business_days_before": 1, "months_before": 1}, "months_before goes with day"),
        ("annual-rebalance.effective.months_before", "1", "effective takes no months_before"),
    ],
)
def test_an_override_is_validated_like_a_definition(path, value, message):
    with pytest.raises(DefinitionError, match=message):
        with_overrides(load_definition("sp500-esg"), {path: value}, TODAY)


def test_a_yielding_threshold_reads_the_measures_of_its_group_limits():
    limits = {"measure": "fmc", "at_least": 10, "step": 1, "for_groups": {"market": {"emerging": 5}}}
    rule = YieldingThreshold(id="size", title="Size", section="1", group_by="theme", group="a", count=1, **limits)
    assert set(rule.measures()) == {"fmc", "market", "theme"}

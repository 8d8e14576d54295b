"""The catalogue as a value: extensions, the committee's definitions, and what a record keeps of them."""

import pickle
import sys
from dataclasses import replace

import pytest

from methodologies import (
    DefinitionError,
    ExtensionError,
    catalogue_definition,
    event_on,
    installed,
    load_definition,
    parent_universes,
    rebalance,
    shipped_catalogue,
    with_overrides,
)
from methodologies.definitions.exchange import to_yaml
from methodologies.evidence.recorded import recorded_definition
from methodologies.extension import Column, Dataset, Extension, Kind, Rule, Stage, verdicts
from methodologies.identity import Engine
from tests.committee import EFFECTIVE, sample

INDEX = """
extends: sp500-esg
id: no-b
name: No B
changes:
  - {add: {id: spelling, kind: KIND, title: Spelling, section: One, letter: B}, after: universe}
"""
VOTES = Dataset("votes", "Votes", (Column("date", Kind.DATE), Column("company_id")), record=("date", "company_id"))


class Lettered(Rule):
    stage = Stage.SCREEN

    letter: str

    def apply(self, sheet):
        return verdicts(sheet.rows.index, fails={"lettered": sheet.rows.index == self.letter})

    def describe(self):
        return f"{self.letter} is out."

    def explain(self, verdict):
        return self.describe()


class NoLetter(Lettered):
    kind = "no_letter"


def written(folder, text=INDEX, name="no-b", kind="no_letter"):
    (folder / f"{name}.yaml").write_text(text.replace("KIND", kind))
    return folder / f"{name}.yaml"


@pytest.fixture
def letters(tmp_path):
    folder = written(tmp_path).parent
    return Extension(name="letters", version="1.2", definitions=folder, rule_kinds=[NoLetter], datasets=[VOTES])


def held(definition, **options):
    market = sample().new_list("2018-01-02", "ABCDEF", "sp-united-states-largemidcap")
    market = market.new_list("2018-01-02", "G", "sp-canada-largemidcap").market()
    return "".join(rebalance(definition, market, event_on(definition, EFFECTIVE), **options).constituents.index)


def test_an_extension_adds_to_a_new_catalogue_and_leaves_the_old_one_as_it_was(letters):
    before = shipped_catalogue()
    after = before.with_extensions([letters])
    # Without B's 22, software reaches only 65 of 100, so every eligible company is taken.
    assert held(after.definition("no-b")) == "ACDEG"
    assert after.datasets["votes"] is VOTES and after.extension_versions() == {"letters": "1.2"}
    assert "no-b" not in before.ids() and "votes" not in before.datasets and "no_letter" not in before.rule_kinds
    with pytest.raises(TypeError):
        after.rule_kinds["other"] = NoLetter


def test_a_programs_own_kind_serves_that_program_and_no_catalogue(tmp_path):
    path = written(tmp_path)
    assert held(with_overrides(load_definition(path), {"spelling.letter": "A"}, EFFECTIVE)) == "BCDEG"
    with pytest.raises(DefinitionError, match="no kind of rule 'no_letter'"):
        load_definition(path, shipped_catalogue())


def test_a_programs_own_kind_keeps_a_name_that_a_release_takes(tmp_path):
    class Own(Lettered):
        kind = "state_owned"

    try:
        assert held(load_definition(written(tmp_path, kind="state_owned"))) == "ACDEG"
        assert shipped_catalogue().rule_kinds["state_owned"] is not Own
        with pytest.raises(ExtensionError, match="own 1 adds the kind of rule state_owned, which Index Desk already"):
            shipped_catalogue().with_extensions([Extension(name="own", version="1", rule_kinds=[Own])])
    finally:
        del Own.kind


@pytest.mark.parametrize(
    ("name", "text", "parts", "cause"),
    [
        ("sp500-esg", INDEX, {}, "adds the index sp500-esg, which Index Desk already has"),
        ("b3-ibovespa-vix", INDEX, {}, "adds the index b3-ibovespa-vix"),
        ("other", INDEX, {}, "other.yaml: its id is no-b"),
        ("no-b", INDEX.replace("letter: B", "leter: B"), {}, "no-b.yaml: spelling"),
        ("no-b", "{extends: north-america-esg, id: no-b, changes: [set: {universe.indices: [gone]}]}", {}, "on gone"),
        ("no-b", INDEX, {"datasets": [replace(VOTES, name="prices")]}, "adds the dataset prices"),
        ("no-b", INDEX, {"datasets": ["votes"]}, "is not a Dataset"),
        ("no-b", INDEX, {"rule_kinds": [Lettered]}, "not a subclass of Rule with a kind"),
        ("no-b", INDEX, {"rule_kinds": NoLetter}, "must give its rule_kinds as a list"),
        ("no-b", INDEX, {"definitions": "nowhere"}, "not a folder"),
    ],
)
def test_a_faulty_extension_is_named_with_its_fault(letters, name, text, parts, cause):
    written(letters.definitions, text, name)
    with pytest.raises(ExtensionError, match=rf"The extension letters 1\.2 .*{cause}"):
        shipped_catalogue().with_extensions([replace(letters, **parts)])


def test_a_clash_names_both_extensions(letters):
    with pytest.raises(ExtensionError, match=r"twin 3 adds the dataset votes, which the extension letters 1\.2"):
        shipped_catalogue().with_extensions([letters, Extension(name="twin", version="3", datasets=[VOTES])])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("from methodologies.extension import Extension\nadded = Extension()", ""),
        ("import a_missing_library", "raises ModuleNotFoundError: No module named 'a_missing_library'"),
        ("added = 3", "is not a methodologies.extension.Extension"),
    ],
)
def test_an_installed_package_is_found_by_its_entry_point(tmp_path, monkeypatch, source, cause):
    (info := tmp_path / "acme-2.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: acme\nVersion: 2.0\n")
    (info / "entry_points.txt").write_text("[indexdesk.extensions]\nacme = acme_module:added\n")
    (tmp_path / "acme_module.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    try:
        if cause:
            with pytest.raises(ExtensionError, match=rf"The extension acme 2\.0 cannot be loaded.*{cause}"):
                installed.installed_extensions.__wrapped__()
        else:
            assert "acme 2.0" in map(str, installed.installed_extensions.__wrapped__())
    finally:
        sys.modules.pop("acme_module", None)


def test_a_composite_rests_on_its_own_catalogue_wherever_it_goes(tmp_path):
    usual = catalogue_definition("north-america-esg")
    limits = {f"selection.{name}_pct": 60 for name in ("core", "target", "buffer")}
    narrow = with_overrides(catalogue_definition("united-states-esg"), limits, EFFECTIVE)
    ours = shipped_catalogue().with_definitions([narrow])
    composite = ours.definition(usual.id)
    (tmp_path / "exported.yaml").write_text(to_yaml(composite))

    assert composite == usual and held(usual) == "ABCDG" and "upstream:" not in to_yaml(usual)
    travelled = (pickle.loads(pickle.dumps(composite)), load_definition(tmp_path / "exported.yaml"))
    assert {held(usual, catalogue=ours), *map(held, (composite, *travelled))} == {"ABG"}
    with pytest.raises(DefinitionError, match="It is withheld"):
        parent_universes(ours.without({narrow.id: "It is withheld."}).link(usual))


def test_a_record_says_which_extension_it_lacks(letters, monkeypatch):
    raw = shipped_catalogue().with_extensions([letters]).definition("no-b").model_dump(mode="json", exclude_none=True)
    engine = Engine.recorded(replace(Engine.installed(), extensions=(("letters", "1.2"),)).record())
    raw["versions"][0]["rules"][1]["kind"] = "uninstalled"
    with pytest.raises(ExtensionError, match=r"with the extension letters 1\.2, which is not installed"):
        recorded_definition(raw, [], engine, "Run 1")
    monkeypatch.setattr("methodologies.identity.installed_extensions", lambda: [replace(letters, version="1.3")])
    assert engine.extension_changes() == [
        "The record was calculated with the extension letters 1.2, and version 1.3 is installed."
    ]

"""A later release is played by changing what the catalogue holds."""

from datetime import date

import pytest

from indexapp.indices import installation
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.models import StoredDefinition
from indexapp.whatifs import drafts, proposals
from indexapp.whatifs.origins import BaseComparison
from indexapp.whatifs.services import editing
from methodologies import DefinitionError, catalogue_definition
from methodologies.definitions.exchange import definition_json

ESG = catalogue_definition("sp500-esg")


def with_version(definition, day, worst_pct):
    draft = drafts.with_changes(definition, [{"set": {"worst-scores.worst_pct": worst_pct}}])
    return proposals.as_version(draft, definition, day, f"The worst {worst_pct}% are out.")


def store(definition, effective=None, text=None):
    text = text or definition_json(definition)
    StoredDefinition.objects.create(
        index_id=definition.id, effective=effective, definition=text, editors=["analyst"], approvers=["approver"]
    )


def worst(day):
    return definition_of("sp500-esg").rule("worst-scores", day).worst_pct


def test_a_releases_version_applies_only_before_the_committees(analyst, page, monkeypatch):
    ours = date(2026, 4, 30)
    release = with_version(with_version(ESG, date(2025, 4, 30), 30), date(2027, 4, 30), 35)
    store(with_version(ESG, ours, 40), ours)
    assert [worst(date(year, 4, 30)) for year in (2025, 2026, 2027)] == [25, 40, 40]

    monkeypatch.setattr(installation, "shipped_definition", lambda _: release)
    installation._assembled.cache_clear()
    assert [worst(date(year, 4, 30)) for year in (2025, 2026, 2027)] == [30, 40, 40]
    shown = page(analyst).get("/indices/sp500-esg/methodology/")
    assert "version of 2027-04-30 is held back" in shown.text
    assert [record is not None for _, _, record in shown.context["owners"]] == [False] * (len(ESG.versions) + 1) + [
        True
    ]
    taken = editing.clone(analyst, "sp500-esg", held_back=True)
    assert drafts.item_of(taken.definition, "worst-scores").worst_pct == 35
    assert [(each.origin, each.whatif, each.base) for each in BaseComparison(taken).conflicts] == [
        ("30%", "35%", "40%")
    ]

    sooner = date(2026, 1, 30)
    store(replacing := with_version(definition_of("sp500-esg"), sooner, 45), sooner)
    assert (worst(sooner), worst(ours)) == (45, 45) and definition_of("sp500-esg") == replacing


def test_an_own_index_keeps_its_id_and_nothing_of_the_release_rests_on_it(analyst, page):
    store(ESG.model_copy(update={"id": "canada-esg", "name": "Ours"}))
    assert definition_of("canada-esg").name == "Ours" and index_ids().count("canada-esg") == 1
    assert "ships an index with the same id" in page(analyst).get("/indices/canada-esg/methodology/").text
    assert "north-america-esg" not in index_ids()
    with pytest.raises(DefinitionError, match="rests on the release's canada-esg"):
        definition_of("north-america-esg")


def test_a_definition_that_a_release_cannot_read_stops_only_its_own_index(analyst, page):
    store(ESG, date(2026, 4, 30), definition_json(ESG).replace("group_coverage", "retired_kind"))
    with pytest.raises(DefinitionError, match="no kind of rule 'retired_kind'"):
        definition_of("sp500-esg")
    listed = page(analyst).get("/indices/").text
    assert "cannot read the committee&#x27;s definition of sp500-esg" in listed and "canada-esg" in listed

"""Putting a difference down to a named correction of the rules, and refusing to."""

import io
import json
import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import methodologies
from methodologies import CalculationError, Decisions, EventKind, catalogue_definition, event_on
from methodologies.cli.main import main
from methodologies.corrections.entry import HOLDINGS
from methodologies.data.array_table import ArrayTable
from methodologies.engine.step import figure_pairs
from methodologies.evidence.archive import zipped
from methodologies.evidence.case import Case
from methodologies.evidence.pack import Pack, pack_files
from methodologies.evidence.verifying import verify
from methodologies.identity import Engine, source_digest
from methodologies.rules.kinds import rule_kinds
from tests.committee import sample
from tests.engine.corrected import upgrade

INDEX = catalogue_definition("sp500-esg")
HELD = pd.DataFrame(index=pd.Index(["A"], dtype="str"))
CASE = Case(INDEX, event_on(INDEX, date(2025, 4, 30)), HELD, Decisions(), {}, {}, None)
SCREEN = "involvement"


@pytest.fixture(scope="module")
def files():
    market = sample().market()
    result = CASE.calculate(market)
    verdicts = result.explanations(lambda step: list(map(json.dumps, figure_pairs(step))))
    return pack_files(CASE, market, result.lines, result.hash, Engine.installed(), verdicts)


@pytest.fixture
def coal_passes(monkeypatch):
    """The screen's code changes, so that F, which burns coal, is eligible."""
    kind = rule_kinds()[SCREEN]
    apply = kind.apply

    def lenient(rule, sheet):
        limits = {name: each for name, each in rule.limits.items() if name != "thermal_coal_power"}
        return apply(rule.model_copy(update={"limits": limits}), sheet)

    monkeypatch.setattr(kind, "apply", lenient)


def edited(files, name, where, **values):
    rows = pd.read_parquet(io.BytesIO(files[name]))
    rows.loc[rows.eval(where), list(values)] = list(values.values())
    return files | {name: rows.to_parquet(index=False)}


def command(files, folder, capsys):
    (folder / "pack.zip").write_bytes(zipped(files))
    try:
        status = main(["replay", str(folder / "pack.zip")])
    except SystemExit as stop:
        status = stop.code
    return status, capsys.readouterr().err


def test_a_correction_that_changes_nothing_here_leaves_the_record_confirmed(files, monkeypatch, tmp_path, capsys):
    upgrade(monkeypatch, steps=(SCREEN,))
    status, said = command(files, tmp_path, capsys)
    assert status == 0 and "confirmed" in said and "made-up" not in said


def test_only_the_correction_of_the_first_step_to_differ_is_named(files, coal_passes, monkeypatch, tmp_path, capsys):
    upgrade(monkeypatch, "earlier", steps=("esg_score",))
    upgrade(monkeypatch, "later", steps=("group_coverage",))
    named = upgrade(monkeypatch, steps=(SCREEN,), indices=("esg",))
    assert Pack.of_files(files).verify().corrections == (named,)
    status, said = command(files, tmp_path, capsys)
    assert status == 3 and "F: status is in; the record has out." in said and "for F Inc." in said
    assert "The made-up rule is right (A methodology, Section 1). It was wrong." in said and "confirmed" not in said


@pytest.mark.parametrize(
    "reach",
    [
        {"steps": ()},
        {"steps": ("group_coverage",)},
        {"steps": (SCREEN,), "indices": ("thematic", "sp400-esg")},
        {"steps": (SCREEN,), "events": (EventKind.REVIEW,)},
        {"steps": (SCREEN,), "several_lines": True},
    ],
    ids=str,
)
def test_a_correction_of_something_else_explains_nothing(files, coal_passes, monkeypatch, reach):
    upgrade(monkeypatch, **reach)
    found = Pack.of_files(files).verify()
    assert (found.finding, found.corrections) == ("differs", ()) and "first differs at the rule" in found.account


def test_a_correction_that_the_runs_engine_had_explains_nothing(files, coal_passes, monkeypatch):
    upgrade(monkeypatch, steps=(SCREEN,))
    pack = Pack.of_files(files)
    assert verify(pack.case, pack.market, replace(pack.record, engine=Engine.installed())).finding == "differs"


@pytest.mark.parametrize(
    ("name", "where", "values"),
    [
        ("market/esg_scores.parquet", "company_id == 'D'", {"score": 61.0}),
        ("market/gss.parquet", "company_id == 'C'", {"status": "non_compliant"}),
        ("market/prices.parquet", "security_id == 'B'", {"close": 10.0000001}),
        ("market/securities.parquet", "security_id == 'B'", {"ticker": "X"}),
        ("holdings.parquet", "security_id == 'A'", {"security_id": "B"}),
        ("result.parquet", "security_id == 'A'", {"weight": 0.5}),
    ],
    ids=str,
)
def test_edited_data_fails_beside_a_true_correction(files, coal_passes, monkeypatch, name, where, values):
    upgrade(monkeypatch, steps=(SCREEN, HOLDINGS))
    assert Pack.of_files(files).verify().finding == "explained"
    assert Pack.of_files(edited(files, name, where, **values)).verify().finding == "differs"


def test_a_rule_that_now_gives_no_result_needs_its_correction(files, monkeypatch):
    def refuse(rule, sheet):
        raise CalculationError("The limits cannot be met.")

    monkeypatch.setattr(rule_kinds()["proportional"], "apply", refuse)
    assert Pack.of_files(files).verify().finding == "differs"
    named = upgrade(monkeypatch, steps=("proportional",))
    found = Pack.of_files(files).verify()
    assert (found.result, found.corrections) == (None, (named,))


def test_a_run_that_corrected_rules_explain_still_gets_a_pack(files, coal_passes, monkeypatch):
    record, market = Pack.of_files(files).record, sample().market()
    with pytest.raises(CalculationError, match="would not give the recorded result"):
        pack_files(CASE, market, record.lines, record.hash, record.engine, record.verdicts)
    named = upgrade(monkeypatch, steps=(SCREEN,))
    pack = Pack.of_files(pack_files(CASE, market, record.lines, record.hash, record.engine, record.verdicts))
    assert (pack.hash, pack.record.engine, pack.verify().corrections) == (record.hash, record.engine, (named,))


@pytest.mark.parametrize(("factor", "finding"), [(1 + 4e-16, "confirmed"), (1 + 1e-9, "differs")])
def test_another_processors_last_digits_verify_only_under_their_own_hash(files, factor, finding):
    pack = Pack.of_files(files)
    lines = pack.lines.assign(weight=pack.lines["weight"] * np.where(pack.lines.index == "A", factor, 1))
    own = replace(pack.case.calculate(pack.market), line_table=ArrayTable.of(lines)).hash
    assert own != pack.hash
    assert replace(pack, lines=lines, hash=own).verify().finding == finding
    assert replace(pack, lines=lines).verify().finding == replace(pack, hash=own).verify().finding == "differs"


def test_damaged_verdicts_are_refused_with_a_sentence(files, tmp_path, capsys):
    for content in (b"", b"rule\nx\n", b"security_id,rule,passed,outcome,figures\nA,x,true,passed,7\n"):
        status, said = command(files | {"verdicts.csv": content}, tmp_path, capsys)
        assert status == 2 and "not a whole evidence pack" in said


def test_the_digest_follows_the_code_and_the_catalogue_but_not_the_folder_or_line_endings(files, tmp_path):
    copy = shutil.copytree(Path(methodologies.__file__).parent, tmp_path / "copy", ignore=lambda *_: ["__pycache__"])
    code, definition = copy / "errors.py", copy / "catalogue/esg/sp500-esg.yaml"
    code.write_bytes(code.read_bytes().replace(b"\n", b"\r\n"))
    seen = [source_digest(copy)]
    assert seen == [json.loads(files["manifest.json"])["engine_digest"]]
    for path in (code, definition):
        path.write_text(path.read_text() + "# An edit\n")
        seen.append(source_digest(copy))
    assert len(set(seen)) == 3

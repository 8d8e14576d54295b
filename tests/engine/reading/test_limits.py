"""Files that would exhaust the reader are refused by a stated limit. `benchmarks/limits.py` times them."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from methodologies import DataError, DefinitionError, Market, State, load_definition
from methodologies.data import limits
from methodologies.evidence.archive import zipped
from methodologies.evidence.pack import Pack
from tests.engine.reading import oversized
from tests.engine.reading.downloads import Read

FILLING = 9_000_000
SLOW = "old_workbook_of_far_cells"


def test_each_oversized_file_is_refused_within_the_memory_allowed(tmp_path):
    cases = {title: message for title, (_, message, _) in oversized.CASES.items() if title != SLOW}
    folders = [oversized.write(tmp_path, title, FILLING) for title in cases]
    command = [sys.executable, "-m", oversized.__name__, *folders]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    outcomes = {each["case"]: each["outcome"] for each in map(json.loads, done.stdout.splitlines())}
    wrong = {
        title: outcomes[title]
        for title, message in cases.items()
        if not (message in outcomes[title] if message else outcomes[title] == [1, 1])
    }
    assert wrong == {}


def test_an_old_workbook_is_refused_at_the_limit_on_blank_rows(monkeypatch):
    monkeypatch.setattr(limits, "BLANK_ROWS", 60_000)
    assert "more than 60,000 blank rows" in Read({"prices.xls": oversized.old_workbook_of_far_cells(0)}).refusal


def test_a_folder_says_why_it_could_not_look_into_a_download(tmp_path):
    (tmp_path / "fund.xlsx").write_bytes(oversized.far_row(0))
    with pytest.raises(DataError, match=r"fund\.xlsx: it has more than 20,000,000 rows"):
        Market.from_folder(tmp_path)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_an_ordinary_archive_is_read_however_it_is_packed(method):
    read = Read({"a.zip": oversized.zipped({"prices.csv": oversized.diagonal(500)}, method)})
    assert len(read.rows("prices", "close")) == 500


def test_a_spreadsheets_empty_rows_may_follow_the_table():
    assert len(Read({"prices.csv": oversized.diagonal(3) + b",,\n" * 100_000}).rows("prices", "close")) == 3


@pytest.mark.parametrize("title", ["yaml_aliases", "yaml_depth", "yaml_depth_by_aliases"])
def test_a_definition_file_is_held_to_the_limits_of_yaml(tmp_path, title):
    _, message, make = oversized.CASES[title]
    (tmp_path / "own.yaml").write_bytes(make(0))
    with pytest.raises(DefinitionError, match=message):
        load_definition(tmp_path / "own.yaml")


def test_a_pack_and_a_stored_state_are_held_to_the_limits(tmp_path):
    path, deep = tmp_path / "pack.zip", "[" * 5_000
    for manifest, message in ((deep.encode(), "nested more than 50 deep"), (b" " * 9_000_000, "times its own size")):
        path.write_bytes(zipped({"manifest.json": manifest}))
        with pytest.raises(DataError, match=message):
            Pack.read(path)
    with pytest.raises(DataError, match="nested more than 50 deep"):
        State.from_json(deep)

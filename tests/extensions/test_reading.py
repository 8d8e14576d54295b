"""The engine reads a dataset that it was not shipped with."""

import ast
import io
import re
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from openpyxl import Workbook

from methodologies import DataError, ExtensionError, Market, quality, shipped_catalogue
from methodologies.cli.main import main
from methodologies.data import Known, read_delivery
from methodologies.extension import Column, Dataset, Extension, Kind
from tests.committee import EFFECTIVE, csv_rows, sample
from tests.engine.markets import Line, Sample
from tests.extensions.water import EXAMPLE, HEADER, INDEX, WATER, WEIGHTS

DATE, COMPANY, TONNES = Column("date", Kind.DATE), Column("company_id"), Column("tonnes", Kind.NUMBER)
COLUMNS = (DATE, COMPANY, TONNES, Column("auditor", optional=True))
TARGETS = Dataset("carbon_targets", "Carbon targets", COLUMNS, ("date", "company_id"), covers_all=True)


def with_dataset(dataset=TARGETS):
    return shipped_catalogue().with_extensions([Extension(name="acme", datasets=[dataset])])


def delivered(name, content, **options):
    market = Sample(Line("x1", company="X")).market()
    known = Known(lambda name: market.table(name) if market.has(name) else None)
    return read_delivery([(name, content)], {}, known, **options)[0]


def test_the_example_imports_only_the_module_for_extensions():
    nodes = [node for path in EXAMPLE.rglob("*.py") for node in ast.walk(ast.parse(path.read_text()))]
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    names |= {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    assert {name for name in names if name.startswith(("methodologies", "indexapp"))} == {"methodologies.extension"}


def test_the_command_line_calculates_an_installed_index_on_its_dataset(package, tmp_path, capsys):
    folder = sample().folder(tmp_path / "market")
    command = ["rebalance", INDEX, "--data", str(folder), "--effective", str(EFFECTIVE)]
    assert main(command) != 0 and "water_use" in capsys.readouterr().err
    (folder / "water_use.csv").write_text(WATER)
    assert main(command) == 0
    rows = {row["security_id"]: row for row in csv_rows(capsys.readouterr().out.encode())}
    assert {name: float(row["weight"]) for name, row in rows.items() if row["status"] == "in"} == pytest.approx(WEIGHTS)
    assert "It draws 40.5% of its water from stressed basins; the limit is 40%." in rows["B"].values()
    (folder / "water_use.csv").write_text(HEADER + "2024-12-31,A,10,11\n")
    assert main(command) != 0 and "water_use.csv, row 2: stressed_m3 is more than drawn_m3" in capsys.readouterr().err


@pytest.mark.parametrize("header", ["date,company_id,tonnes\n2025-01-02,A", "As of,Ticker,Tonnes\n2025-01-02,A"])
def test_a_folder_has_the_datasets_of_the_catalogue_that_it_is_given(tmp_path, header):
    folder = Sample(Line("A"), days=["2025-01-02"]).folder(tmp_path)
    (folder / "carbon_targets-2025.csv").write_text(f"{header},7\n")
    market = Market.from_folder(folder, with_dataset())
    assert market.as_of("carbon_targets", date(2025, 1, 2))[["company_id", "tonnes"]].values.tolist() == [["A", 7]]
    assert market.as_of("carbon_targets", date(2025, 1, 1)).empty and not market.has("carbon")


def test_frames_of_a_dataset_need_a_catalogue_that_has_it():
    frames = {"carbon_targets": pd.DataFrame({"date": ["2025-01-02"], "company_id": ["A"], "tonnes": [7]})}
    assert Market.from_frames(frames, with_dataset()).table("carbon_targets")["tonnes"].tolist() == [7]
    assert Market.from_frames({}, with_dataset()).table("carbon_targets", required=False).empty
    with pytest.raises(DataError, match="There is no dataset 'carbon_targets'"):
        Market.from_frames(frames)


def test_a_delivery_is_known_by_its_columns_and_finds_the_company_by_ticker():
    content = b"Targets of our companies\nAs of;Symbol;Tonnes\n2025-01-02;X1;7,5\n"
    (table,) = delivered("export.csv", content, catalogue=with_dataset()).tables
    assert table.dataset is TARGETS and table.rows[["company_id", "tonnes", "row"]].values.tolist() == [["X", 7.5, 3]]
    assert "which dataset this is" in delivered("export.csv", content).refusal()


def test_an_error_in_a_workbook_is_not_taken_for_text():
    book, content = Workbook(), io.BytesIO()
    for row in (["date", "company_id", "tonnes", "auditor"], ["2025-01-02", "X", 7, "#REF!"]):
        book.active.append(row)
    book.save(content)
    outcome = delivered("targets.xlsx", content.getvalue(), catalogue=with_dataset())
    assert "auditor is the error #REF!, in D2" in outcome.refusal()


def test_coverage_and_lateness_follow_the_datasets_description():
    made = Sample(*map(Line, "ABCDEF"), padding=False, days=["2025-01-02"]).new_list("2025-01-02", "ABCDEF")
    made.drop(
        "memberships", lambda row: row["universe"] != "sp500" or (row["date"] < "2025" and row["security_id"] > "A")
    )
    made.add("carbon_targets", date="2018-01-02", company_id="A", tonnes=1)
    catalogue = with_dataset(replace(TARGETS, late_after_days=30))
    market = Market.from_frames(made.frames(), catalogue)
    coverage = quality.dataset_coverage(market, "carbon_targets", date(2025, 1, 2))
    assert (coverage.covered, coverage.members, coverage.missing) == (1, 6, tuple("BCDEF"))
    (finding,) = quality.check_market(market, ["carbon_targets"])
    assert finding.text.startswith("Carbon targets: coverage of sp500 falls from 100")
    assert quality.late_after("carbon_targets", date(2025, 1, 1), catalogue) == date(2025, 1, 31)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"name": "Targets"}, "has the name 'Targets'"),
        ({"columns": list(COLUMNS)}, "needs a tuple of Column"),
        ({"columns": (*COLUMNS, TONNES)}, "has the column tonnes twice"),
        ({"columns": (*COLUMNS, Column("source"))}, "has the column source, a name that"),
        ({"columns": (Column("date"), COMPANY)}, "needs Kind.DATE for its column date"),
        ({"columns": (*COLUMNS, Column("security_id"))}, "has both security_id and company_id"),
        ({"within": ("scope",)}, "has scope in its record or within, but no such column"),
        ({"record": ("date", "auditor")}, "needs company_id in its record"),
        ({"record": ("company_id", "date")}, 'needs a record of "date" and then'),
        ({"repeats": True}, "has repeats"),
        ({"columns": (DATE, TONNES), "record": ("date", "tonnes")}, "has covers_all, but no"),
    ],
)
def test_a_dataset_that_could_not_be_stored_is_refused_at_the_start(changes, fault):
    with pytest.raises(ExtensionError, match=f"The extension acme has the dataset .*, which {re.escape(fault)}"):
        with_dataset(replace(TARGETS, **changes))

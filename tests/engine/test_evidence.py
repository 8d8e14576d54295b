import json
import zipfile
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from methodologies import Decisions, Definition, catalogue_definition, catalogue_ids, event_on
from methodologies.cli.main import main
from methodologies.evidence.archive import zipped
from methodologies.evidence.case import Case
from methodologies.evidence.pack import Pack, pack_files
from tests.engine.b3.exchange import Exchange, stocks
from tests.engine.markets import Line, Sample

NOBODY = pd.DataFrame(index=pd.Index([], dtype="str"))


def files_of(case, market):
    result = case.calculate(market)
    return pack_files(case, market, result.lines, result.hash, "0.0.1")


@pytest.fixture(scope="module")
def files():
    index = catalogue_definition("sp500-esg")
    sample = Sample(Line("A", size=70, score=90), Line("B", size=30), Line("other", lists=()))
    sample.add("carbon", date="2020-01-02", company_id="A", carbon_to_revenue=1)
    sample.add("second_prices", date="2025-03-31", security_id="A", close=999)
    carried = pd.DataFrame({"score": [0.5]}, pd.Index(["A"], name="company_id"))
    case = Case(index, event_on(index, date(2025, 4, 30)), NOBODY, Decisions(), {}, {}, carried)
    return files_of(case, sample.market())


def test_a_pack_has_only_the_data_that_the_run_needs_and_the_carried_scores(files):
    pack = Pack.of_files(files)
    assert not pack.market.has("carbon") and set(pack.market.table("prices")["security_id"]) == {"A", "B"}
    assert pack.case.previous["score"].to_dict() == {"A": 0.5}
    assert not any("second_prices" in name for name in files)


def test_a_security_that_an_import_left_without_gics_does_not_stop_a_pack():
    index, market = catalogue_definition("sp500-esg"), Sample(Line("A"), Line("bare", lists=())).market()
    rows = market.table("securities")
    rows.loc[rows["security_id"] == "bare", "gics"] = ""
    case = Case(index, event_on(index, date(2025, 4, 30)), NOBODY, Decisions(), {}, {}, None)
    assert Pack.of_files(files_of(case, market)).market.securities(date(2025, 4, 30))["gics"]["bare"] == ""


def test_prices_go_back_as_far_as_a_verdict_looks():
    """The trading history quotes each first close, which is 490 days back."""
    exchange = Exchange("b3-low-volatility", "2025-06-20", *stocks(12, swing=lambda n: n / 1000))
    case = Case(exchange.definition, exchange.event, NOBODY, Decisions(), {}, {}, None)
    pack = Pack.of_files(files_of(replace(case, relaxed={"caps.stock_cap_pct": 100}), exchange.market()))
    assert pack.market.table("prices")["date"].min() == pd.Timestamp("2024-02-16")


def test_every_definition_survives_being_recorded():
    for index in map(catalogue_definition, catalogue_ids()):
        assert Definition.model_validate_json(index.model_dump_json(exclude_none=True)) == index


def test_inputs_that_give_another_result_end_with_status_1(files, tmp_path, capsys):
    decided = {"decisions": {"keep_in": [{"security_id": "B", "reason": "Added later"}]}, "relaxed": {}}
    (tmp_path / "pack.zip").write_bytes(zipped(files | {"decisions.json": json.dumps(decided).encode()}))
    with pytest.raises(SystemExit, match="1"):
        main(["replay", str(tmp_path / "pack.zip")])
    said = capsys.readouterr().err
    assert "B: status is in; the record has out." in said and "Engine 0.0.1" in said and "confirmed" not in said


def test_a_damaged_pack_is_refused_with_its_cause(files, tmp_path, capsys):
    def refusal(path):
        assert main(["replay", str(path)]) == 2
        out, said = capsys.readouterr()
        assert out == ""
        return said

    path, folder = tmp_path / "pack.zip", tmp_path / "unpacked"
    assert "cannot be read" in refusal(path)
    for content, cause in (
        (zipped(files)[:-40], "not a readable ZIP"),
        (zipped({name: each for name, each in files.items() if name != "holdings.parquet"}), "no 'holdings.parquet'"),
        (zipped(files | {"manifest.json": b'{"format": 2}'}), "has format 2"),
        (zipped(files | {"result.parquet": b"text"}), "not a whole evidence pack"),
    ):
        path.write_bytes(content)
        assert cause in refusal(path)
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
    (folder / "result.csv").write_text("edited")
    (folder / "holdings.parquet").rename(folder / "other")
    assert "missing: holdings.parquet; not in SHA256SUMS: other; changed: result.csv" in refusal(folder)

"""An evidence pack: all that one result follows from, as files. docs/replay.md lists them."""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from methodologies.csv_text import csv_text
from methodologies.data.files import read_stored
from methodologies.data.market import Market
from methodologies.data.reading.parquet import parquet_table
from methodologies.definitions.catalogue import Catalogue, catalogue_of
from methodologies.definitions.dependencies import upstream_definitions
from methodologies.engine.result import Result
from methodologies.errors import CalculationError, DataError, MethodologyError
from methodologies.evidence.archive import checked_files
from methodologies.evidence.case import Case, event_record, recorded_event
from methodologies.evidence.extract import WatchedMarket, extracts
from methodologies.evidence.recorded import recorded_definition
from methodologies.evidence.verifying import Finding, Record, Verification, verify
from methodologies.identity import Engine
from methodologies.nesting import parse_json
from methodologies.rules.decisions import Decisions
from methodologies.rules.upstream import Upstream

FORMAT = 1


@dataclass(frozen=True, eq=False)
class Pack:
    """`lines` and `hash` are the recorded result's. `engine` is the version that calculated it.

    `manifest` names that engine in full, and the one that built the pack. `verdicts` is the file of that name.
    """

    case: Case
    market: Market
    lines: pd.DataFrame
    hash: str
    engine: str
    manifest: Mapping[str, Any] = field(default_factory=dict)
    verdicts: pd.DataFrame | None = None

    @property
    def record(self) -> Record:
        return Record(self.lines, self.hash, Engine.recorded({**self.manifest, "engine": self.engine}), self.verdicts)

    def verify(self) -> Verification:
        """The holdings are given, so only a correction that the pack's builder had can have changed them."""
        record, builder = self.record, self.manifest.get("built_by")
        return verify(self.case, self.market, record, Engine.recorded(builder) if builder else record.engine)

    @classmethod
    def read(cls, path: Path) -> Self:
        files = checked_files(path)
        try:
            return cls.of_files(files)
        except (LookupError, AttributeError, TypeError, ValueError, OSError, pa.ArrowException) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)
            raise DataError(f"{path} is not a whole evidence pack: {cause}.") from None

    @classmethod
    def of_files(cls, files: Mapping[str, bytes]) -> Self:
        manifest, decided = (parse_json(files[f"{name}.json"]) for name in ("manifest", "decisions"))
        if manifest["format"] != FORMAT:
            raise DataError(f"The pack has format {manifest['format']}, and this engine reads format {FORMAT}.")
        upstream = {
            name: Upstream(
                name,
                date.fromisoformat(each["effective_date"]),
                each["hash"],
                _frame(files[f"upstream/{name}/lines.parquet"]),
                _frame(files[f"upstream/{name}/measures.parquet"]),
            )
            for name, each in manifest["rests_on"].items()
        }
        beneath = [parse_json(content) for name, content in files.items() if name.startswith("definitions/")]
        raw = parse_json(files["definition.json"])
        case = Case(
            recorded_definition(raw, beneath, Engine.recorded(manifest), "definition.json"),
            recorded_event(manifest["event"]),
            _frame(files["holdings.parquet"]),
            Decisions.model_validate(decided["decisions"]),
            decided["relaxed"],
            upstream,
            _frame(files["carried.parquet"]) if "carried.parquet" in files else None,
        )
        paths = (PurePosixPath(name) for name in files if name.startswith("market/"))
        catalogue = catalogue_of(case.definition)
        loaders = {path.stem: partial(_rows, path.name, files[str(path)], catalogue) for path in paths}
        market = Market(loaders, "the pack", datasets=catalogue.datasets)
        for engine in filter(None, (manifest, manifest.get("built_by"))):
            Engine.recorded(engine)
        lines, verdicts = _frame(files["result.parquet"]), _verdicts(files.get("verdicts.csv"))
        return cls(case, market, lines, manifest["result_hash"], manifest["engine"], manifest, verdicts)


def pack_files(
    case: Case,
    market: Market,
    lines: pd.DataFrame,
    result_hash: str,
    engine: str | Engine,
    verdicts: pd.DataFrame | None = None,
) -> dict[str, bytes]:
    """The files for a recorded result, with the smallest extract of the market that gives every verdict again.

    With the recorded `verdicts`, a result that named corrections of the rules have since changed has a pack too.
    """
    watched, engine = WatchedMarket(market), Engine(engine) if isinstance(engine, str) else engine
    found = verify(case, watched, Record(lines, result_hash, engine, verdicts))
    if (result := found.result) is None or found.finding is Finding.DIFFERS:
        raise CalculationError("\n".join(["A pack would not give the recorded result.", *found.differences]))
    manifest = {
        "format": FORMAT,
        "index": case.definition.id,
        "event": event_record(case.event),
        "result_hash": result_hash,
        **engine.record(),
        "built_by": Engine.installed().record(),
        "rests_on": {
            name: {"effective_date": str(each.effective_date), "hash": each.hash}
            for name, each in case.upstream.items()
        },
    }
    own, said, cause = _case_files(case, lines), _said(result), "its verdicts differ"
    if verdicts is not None:
        own["verdicts.csv"] = csv_file(verdicts)
    for holds, tables in extracts(watched, result):
        files = own | {f"market/{name}.parquet": _parquet(rows) for name, rows in tables.items()}
        files["manifest.json"] = json_file(manifest | {"market": holds})
        try:
            again = Pack.of_files(files).verify()
        except MethodologyError as error:
            cause = str(error)
            continue
        if again.result and (again.finding, again.result.hash, _said(again.result)) == (
            found.finding,
            result.hash,
            said,
        ):
            return files
    raise CalculationError(f"The result does not follow from the pack's own files: {cause}")


def _case_files(case: Case, lines: pd.DataFrame) -> dict[str, bytes]:
    frames = {"holdings": case.holdings, "result": lines}
    for name, each in case.upstream.items():
        frames |= {f"upstream/{name}/lines": each.lines, f"upstream/{name}/measures": each.measures}
    frames = {name: frame.reset_index(names="security_id") for name, frame in frames.items()}
    if case.previous is not None:
        frames["carried"] = case.previous.reset_index(names="company_id")
    return {
        **{f"{name}.parquet": _parquet(frame) for name, frame in frames.items()},
        "result.csv": csv_file(frames["result"]),
        "definition.json": json_file(case.definition.model_dump(mode="json", exclude_none=True)),
        **{
            f"definitions/{each.id}.json": json_file(each.model_dump(mode="json", exclude_none=True))
            for each in upstream_definitions(case.definition)
        },
        "decisions.json": json_file({"decisions": case.decisions.model_dump(mode="json"), "relaxed": case.relaxed}),
    }


def _said(result: Result) -> list[Any]:
    return list(result.explanations()[["security_id", "rule", "passed", "reason"]].itertuples(index=False))


def json_file(value: Any) -> bytes:
    return (json.dumps(value, indent=1, ensure_ascii=False, default=str) + "\n").encode()


def csv_file(frame: pd.DataFrame) -> bytes:
    return csv_text(list(frame.columns), frame.itertuples(index=False)).encode("utf-8-sig")


def _parquet(frame: pd.DataFrame) -> bytes:
    out = pa.BufferOutputStream()
    # Holdings have no row for the lines that another removal takes out.
    noted = {"priced_out": json.dumps(frame.attrs["priced_out"])} if "priced_out" in frame.attrs else None
    table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata(noted)
    pq.write_table(table, out, compression="zstd")
    return bytes(out.getvalue())


def _frame(content: bytes) -> pd.DataFrame:
    """Indexed by its first column."""
    table = parquet_table("A table of the pack", content)
    frame: pd.DataFrame = table.to_pandas()
    if noted := (table.schema.metadata or {}).get(b"priced_out"):
        frame.attrs["priced_out"] = parse_json(noted)
    return frame.set_index(frame.columns[0])


def _verdicts(content: bytes | None) -> pd.DataFrame | None:
    if content is None:
        return None
    columns = ["security_id", "rule", "passed", "figures"]
    rows = pd.read_csv(io.BytesIO(content), usecols=columns, dtype="str", na_filter=False, encoding="utf-8-sig")
    for each in set(rows["figures"]):
        dict(parse_json(each))
    ids = rows["security_id"].str.replace(r"^'([=+@-])", r"\1", regex=True)
    return rows.assign(security_id=ids, passed=rows["passed"] == "true")


def _rows(name: str, content: bytes, catalogue: Catalogue) -> pd.DataFrame:
    return read_stored(name, content, catalogue).rows

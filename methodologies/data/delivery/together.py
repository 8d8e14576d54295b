"""The one reader: delivered files to valid tables, with all that must be asked or reported about each."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING

import pandas as pd

from methodologies.data.delivery.figures import Figures, require_own_currency
from methodologies.data.delivery.finder import resolutions, shared_choices
from methodologies.data.delivery.grid import grid_of
from methodologies.data.delivery.holdings import added_up
from methodologies.data.delivery.master import SKIP, Master
from methodologies.data.delivery.matching import matched
from methodologies.data.delivery.merging import Merge
from methodologies.data.delivery.options import Options, answers_for, applies, named_in, report_idle
from methodologies.data.delivery.order import after_their_securities, periods_first
from methodologies.data.delivery.outcome import FileOutcome, Known
from methodologies.data.delivery.periods import Periods
from methodologies.data.delivery.saved import open_sheet, signature_of, to_save
from methodologies.data.delivery.scattered import refuse_scattered
from methodologies.data.gics import INDUSTRY_GROUP_DIGITS
from methodologies.data.known_datasets import Datasets, datasets_of
from methodologies.data.layouts import b3
from methodologies.data.layouts.choosing import chosen_layout, narrowed, parts_of
from methodologies.data.layouts.constants import with_constants
from methodologies.data.layouts.holdings import FundPart
from methodologies.data.layouts.part import Part
from methodologies.data.layouts.second_source import as_chosen
from methodologies.data.reading.archives import unpack
from methodologies.data.reading.state import Problem, Question, Reading, Unanswered, place
from methodologies.data.validation import Table, checked
from methodologies.errors import DataError
from methodologies.phrases import counted, listing

if TYPE_CHECKING:
    from methodologies.definitions.catalogue import Catalogue

Progress = Callable[[str], None]
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 5, 200
_QUICK_BYTES = 1 << 26
_ROLES = ("whole", "describes", "updates")
_SAME_SCALE = (0.8, 1.25)


def read_delivery(
    files: Iterable[tuple[str, bytes]],
    options: Options,
    known: Known,
    progress: Progress = lambda step: None,
    catalogue: "Catalogue | None" = None,
) -> list[FileOutcome]:
    """Every file is read, whatever is wrong with another. Where two hold a record, the later in the result stands.

    A file may hold any dataset of the `catalogue`, which is the installed one unless another is given.
    """
    remaining, datasets = iter(files), datasets_of(catalogue)
    # Two files are in memory at once only where an option for every file needs to know whether there are several.
    first = list(islice(remaining, 2 if options.get("*") else 0))
    alone = len(first) == 1
    files = chain((first.pop(0) for _ in range(len(first))), remaining)
    outcomes = [
        outcome for file in files for outcome in _opened(*file, options, known, progress, datasets, alone=alone)
    ]
    for pattern in options:
        if not any(applies(pattern, each.reading.name) for each in outcomes) and not any(o.error for o in outcomes):
            raise DataError(f"There are options for {pattern}, but no file has that name.")
    # Securities come first, so that the other rows can find them; the fuller a file, the earlier it is taken.
    outcomes.sort(key=_precedence)
    matcher = _Matcher(known, shared_choices(each.reading for each in outcomes))
    outcomes = after_their_securities(outcomes, matcher.shared, lambda: matcher.master)
    for securities in (True, False):
        for outcome in outcomes if securities else periods_first(outcomes):
            for part in [each for each in outcome.parts if (each.dataset.name == "securities") == securities]:
                if not outcome.error:
                    progress(f"Checking {outcome.reading.name}")
                    with _caught(outcome):
                        matcher.take(outcome, part)
                    part.raw = part.raw.iloc[:0, :0].copy()
    refuse_scattered(outcomes)
    for outcome, check in matcher.figures.checks(lambda: matcher.currencies):
        with _caught(outcome):
            check()
    for outcome in outcomes:
        if not isinstance(outcome.error, Unanswered):
            _report_unmatched(outcome.reading)
        if outcome.placed:
            _report_unclassified(outcome, matcher.master)
    if not any(each.error for each in outcomes):
        report_idle([each.reading for each in outcomes])
    return outcomes


@contextmanager
def _caught(outcome: FileOutcome) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        outcome.error = error.with_traceback(None)


def _opened(
    origin: str, content: bytes, options: Options, known: Known, progress: Progress, datasets: Datasets, *, alone: bool
) -> list[FileOutcome]:
    outcomes: list[FileOutcome] = []
    archive = FileOutcome(origin, Reading(origin))
    with _caught(archive):
        for name, inner in unpack(origin, content):
            if any(each.reading.name == name for each in outcomes):
                raise DataError(f"{name}: the archive holds two files of this name.")
            progress(f"Reading {name}")
            answers, named = answers_for(options, name), named_in(options, name)
            meant = set(answers) if alone and name == origin else named
            reading = Reading(name, answers, named=meant, general=answers.keys() - named, datasets=datasets)
            outcomes.append(FileOutcome(origin, reading))
            with _caught(outcomes[-1]):
                _read(outcomes[-1], inner, known)
            if len(content) > _QUICK_BYTES and (grid := outcomes[-1].grid):
                grid["quick"] = False
    return [archive] if archive.error else outcomes


def _read(outcome: FileOutcome, content: bytes, known: Known) -> None:
    reading = outcome.reading
    if b3.is_cotahist(content):
        outcome.layout = "B3 COTAHIST"
        parts = as_chosen(b3.cotahist(content, reading), reading)
        outcome.parts = with_constants(narrowed(parts, reading), None, reading)
        return
    sheet, layout, finished = None, None, False
    try:
        sheet = open_sheet(reading, content, known.mappings)
        outcome.headers = dict(list(zip(sheet.keys, sheet.headers, strict=True))[:_SAMPLE_COLUMNS])
        first = sheet.cells.iloc[:_SAMPLE_ROWS, :_SAMPLE_COLUMNS].astype("str").fillna("")
        outcome.sample = [[cell[:60] for cell in row] for row in first.to_numpy().tolist()]
        outcome.signature = signature_of(sheet, reading)
        layout = chosen_layout(sheet, reading)
        outcome.layout = layout.title if layout else ""
        outcome.parts, finished = parts_of(sheet, reading, layout), True
        outcome.mapping = to_save(sheet, reading, None if layout else outcome.parts[0].dataset.name)
    finally:
        outcome.grid, reading.rows = grid_of(reading, sheet, layout, finished=finished), None


def _precedence(outcome: FileOutcome) -> tuple[int, str]:
    for part in outcome.parts:
        if part.dataset.name == "securities":
            return _ROLES.index(part.role), str(part.day or "")
    return len(_ROLES), ""


def _report_unmatched(reading: Reading) -> None:
    for kept, fate in ((True, "kept as written, and count once a security has that id"), (False, "left out")):
        if entries := [each for each in reading.unmatched.values() if each.kept == kept]:
            names = listing((repr(each.identifier) for each in entries), most=8)
            reading.warnings.append(
                f"{place(reading.name, entries[0].row)}: {names} {'is' if len(entries) == 1 else 'are'} not in "
                f"securities. Such rows ({sum(each.rows for each in entries):,}) are {fate}."
            )


def _report_unclassified(outcome: FileOutcome, master: Master) -> None:
    placed = dict.fromkeys(each for each in outcome.placed.values() if each in master.lines)
    if vague := [each for each in placed if len(master.line(each, None)["gics"]) < INDUSTRY_GROUP_DIGITS]:
        outcome.reading.warn(
            f"no GICS industry group is known for {listing(vague, most=5)}. Most indices need one: import a file of "
            "tickers with GICS names or codes."
        )


class _Matcher:
    def __init__(self, known: Known, shared: dict[str, str]) -> None:
        self.known, self.shared, self.periods = known, shared, Periods(known.rows)
        self.shares: list[pd.DataFrame] = []
        self.figures = Figures(known)

    @cached_property
    def currencies(self) -> dict[str, str]:
        return {security: lines[-1]["currency"] for security, lines in self.master.lines.items()}

    @cached_property
    def master(self) -> Master:
        master = Master(self.known.aliases, self.periods, self.shared)
        _learn(master, self.known.rows("securities"))
        return master

    def take(self, outcome: FileOutcome, part: Part) -> None:
        reading, name = outcome.reading, part.dataset.name
        try:
            outcome.tables.append(self._table(outcome, part))
            self.figures.add(outcome, part, outcome.tables[-1])
        finally:
            outcome.rejected[name] = outcome.rejected.get(name, 0) + len({each.row for each in reading.problems})
        self.periods.learn(name, outcome.tables[-1].rows)
        if self.shared or any(key.startswith("match.") for key in reading.answers):
            outcome.resolutions |= resolutions(reading, self.master)

    def _table(self, outcome: FileOutcome, part: Part) -> Table:
        reading, dataset, raw = outcome.reading, part.dataset, part.raw
        if dataset.name == "securities" and part.role == "whole":
            table = checked(dataset, raw, reading)
            _learn(self.master, table.rows)
            return table
        if dataset.name == "securities":
            merge = Merge(part, reading, self.master, self.known.latest_list)
            table = merge.table()
            outcome.placed, outcome.took_from = merge.placed, merge.took_from
            outcome.rejected[dataset.name] = len(raw) - sum(each != SKIP for each in merge.placed.values())
            return table
        if part.role == "follows":
            raw = _following(outcome, part)
        elif {"security_id", "company_id"}.intersection(dataset.names):
            about_companies = "company_id" in raw and not self.master.lines
            raw = raw if about_companies else matched(part, reading, self.master)
            if "security_id" in part.raw and "currency" in raw:
                require_own_currency(raw, self.master, reading)
        outcome.rejected[dataset.name] = len(part.raw) - len(raw)
        table = checked(dataset, added_up(raw, reading) if isinstance(part, FundPart) else raw, reading)
        if dataset.name == "shares":
            if part.relative:
                self._check_scale(table, reading)
            self.shares.append(table.rows)
        return table

    def _check_scale(self, table: Table, reading: Reading) -> None:
        """A fund's share counts beside true ones, or beside another fund's, would give wrong weights."""
        stored = self.known.rows("shares")
        earlier = [rows for rows in (stored, *self.shares) if rows is not None and len(rows)]
        if not earlier or "shares" in reading.answers:
            return
        latest = pd.concat(earlier).sort_values("date", kind="stable").groupby("security_id").last()
        ratios = (table.rows.set_index("security_id")["shares"] / (latest["shares"] * latest["iwf"])).dropna()
        if len(ratios) and not _SAME_SCALE[0] <= ratios.median() <= _SAME_SCALE[1]:
            text = (
                f"the fund's share counts are {ratios.median():.3g} times the float shares that are known for "
                f"{counted(len(ratios), 'security', 'securities')}. Mixed with those, they would give wrong weights."
            )
            reading.ask(Question("shares", "Float shares", text, reading.asked["shares"][0].choices))


def _learn(master: Master, rows: pd.DataFrame | None) -> None:
    for line in [] if rows is None else rows.to_dict("records"):
        master.put({str(name): value for name, value in line.items()})


def _following(outcome: FileOutcome, part: Part) -> pd.DataFrame:
    reading, ids = outcome.reading, part.raw.index.map(outcome.placed.get)
    reading.require_no_problems()
    for each in reading.unmatched.values():
        fix = f"match.{each.identifier}={each.suggestion or 'ID'}, or match.{each.identifier}=new"
        cause = f"{each.identifier!r} is unmatched: {each.cause}. Resolve it, as with the option {fix}"
        reading.add_problems(1, [Problem(each.row, "ticker", each.identifier, "one security", cause)])
    try:
        reading.require_no_problems()
    except DataError as error:
        # The file is sound, and only an answer is lacking.
        raise Unanswered(str(error)) from None
    return part.raw.assign(security_id=ids)[ids != SKIP]

"""An older import's files, read by today's reader against the data that the import met."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd
from django.db.models import Q, QuerySet

from indexapp.marketdata.misreadings.descriptions import Fix, Pair, fixed, fixes_of, paired
from indexapp.marketdata.models import CLOSURES, INTRADAY, READER, Import, ImportFile, Misreading, Upload
from indexapp.marketdata.reading import known_from
from indexapp.marketdata.storage import read_rows
from indexapp.marketdata.uploads import content_of
from methodologies.host import FileOutcome, Known, Options, Unanswered, Unmatched, is_respelling, read_delivery


def older_imports() -> QuerySet[Import]:
    """Those that stand with rows from an earlier reader, and have not been read again by a person."""
    mended = Import.objects.filter(withdrawal=None, mends__isnull=False, reader=READER).values("mends")
    older = Import.objects.filter(reader__lt=READER, withdrawal=None, idle=False, intraday=False, change__isnull=True)
    return older.exclude(pk__in=mended).order_by("pk")


def mendable() -> QuerySet[Import]:
    """Those of them that were misread."""
    return older_imports().filter(pk__in=Misreading.objects.values("rereading__data_import"))


class Originals:
    """`options` stand in for the answers that were given then."""

    def __init__(self, record: Import, options: Options | None = None) -> None:
        self.record = record
        self.options: Options = record.job.arguments.get("options", {}) if options is None else options
        self.files = list(record.files.exclude(dataset__in=[CLOSURES, *INTRADAY]).order_by("pk"))
        self.renamed: dict[tuple[str, str], Unmatched] = {}
        """By file and identifier, the rows that were stored on a security of another name. Reading fills it."""
        self._undated: set[str] = set()
        stood = Q(withdrawal=None) | Q(withdrawal__at__gt=record.at)
        self._met = list(Import.objects.filter(stood, pk__lt=record.pk).values_list("pk", flat=True))

    def stored(self, name: str) -> pd.DataFrame:
        return read_rows(name, [file for file in self.files if file.dataset == name])

    @cached_property
    def lines(self) -> pd.DataFrame:
        """The securities as the import left them."""
        return self._lines_of([*self._met, self.record.pk])

    def _lines_of(self, import_ids: list[int]) -> pd.DataFrame:
        files = ImportFile.objects.filter(data_import__in=import_ids, data_import__idle=False)
        return read_rows("securities", list(files.filter(dataset="securities").order_by("pk")))

    def earlier_fixes(self, imports: QuerySet[Import] | None = None) -> list[Fix]:
        found = Misreading.objects.filter(rereading__reader=READER, rereading__data_import__in=self._met)
        found = found if imports is None else found.filter(rereading__data_import__in=imports)
        return [Fix(*each) for fixes in found.order_by("pk").values_list("fixes", flat=True) for each in fixes]

    @cached_property
    def _as_new(self) -> list[FileOutcome]:
        """Read without its own securities. Nothing is read if it brought none."""
        return self._read(self.earlier_fixes(), None) if self._of_securities else []

    @property
    def _of_securities(self) -> list[ImportFile]:
        return [file for file in self.files if file.dataset == "securities"]

    @cached_property
    def pairs(self) -> list[Pair]:
        return paired(self._of_securities, self._as_new, self.earlier_fixes())

    def with_first_questions(self, outcomes: list[FileOutcome]) -> list[FileOutcome]:
        """Some questions are asked only about a new security, such as its currency. They are put again."""
        names = {file.name for file in self._of_securities}
        first = {each.reading.name: each for each in self._as_new if each.reading.name in names}
        for outcome in outcomes:
            if (then := first.get(outcome.reading.name)) and not outcome.error and isinstance(then.error, Unanswered):
                outcome.error = then.error
                outcome.reading.asked |= {key: each for key, each in then.reading.asked.items() if each[1] is None}
        return outcomes

    @cached_property
    def fixes(self) -> dict[ImportFile, list[tuple[int, Fix]]]:
        return fixes_of(self.pairs, self.earlier_fixes(), self.lines)

    def fixed_lines(self) -> pd.DataFrame:
        return fixed(self.lines, [*self.earlier_fixes(), *self.own_fixes()])

    def with_sound_closes(self, known: Known) -> Known:
        """Units are judged by the closes nearby. Those of this import, or of another misread one, would agree."""
        misread = Misreading.objects.filter(file__dataset="prices").values("file__data_import")
        mends = Q(mends__lt=self.record.pk, withdrawal=None)
        sound = Import.objects.filter(Q(pk__in=self._met) | mends).exclude(pk__in=misread)
        return replace(known, closes=known_from(list(sound.values_list("pk", flat=True))).closes)

    def own_fixes(self) -> list[Fix]:
        return [fix for found in self.fixes.values() for _, fix in found]

    def outcomes(self) -> list[FileOutcome]:
        """Against its own securities too, once fixed, so that every row keeps its stored id if that is right."""
        return self.with_first_questions(self._read([*self.earlier_fixes(), *self.own_fixes()], self.lines))

    def _read(self, fixes: Sequence[Fix], lines: pd.DataFrame | None) -> list[FileOutcome]:
        met = known_from(self._met, fixed(self._lines_of(self._met) if lines is None else lines, fixes))
        met = self.with_sound_closes(met)
        while True:
            uploads = (Upload.objects.get(pk=pk) for pk in self.record.job.arguments["uploads"])
            outcomes = read_delivery(((each.name, content_of(each)) for each in uploads), self._answered(), met)
            found, undated = dict(self._other_names(outcomes)), set(filter(None, map(self._needless_date, outcomes)))
            if found.keys() <= self.renamed.keys() and undated <= self._undated:
                return outcomes
            self.renamed |= found
            self._undated |= undated

    def _needless_date(self, outcome: FileOutcome) -> str:
        """The name of a file that gave only securities, but is now known for holdings and so asked for its date."""
        name, (_, answer) = outcome.reading.name, outcome.reading.asked.get("date", (None, ""))
        return name if answer is None and {f.dataset for f in self.files if f.name == name} == {"securities"} else ""

    def _answered(self) -> Options:
        """A changed name is taken as it was taken then, so that the rest of its file can be compared."""
        options = {name: dict(answers) for name, answers in self.options.items()}
        for (name, identifier), each in self.renamed.items():
            options.setdefault(name, {})[f"match.{identifier}"] = each.suggestion
        for name in self._undated:
            options.setdefault(name, {})["date"] = f"{self.record.at:%Y-%m-%d}"
        return options

    def _other_names(self, outcomes: Sequence[FileOutcome]) -> Iterator[tuple[tuple[str, str], Unmatched]]:
        for file in self._of_securities:
            readings = (each.reading for each in outcomes if each.reading.name == file.name)
            if not (doubts := [each for reading in readings for each in reading.unmatched.values()]):
                continue
            stored = read_rows("securities", [file])
            for each in doubts:
                own = stored[(stored["row"] == each.row) & (stored["security_id"] == each.suggestion)]
                if each.name and len(own) and not is_respelling(own["name"].iloc[0], each.name):
                    yield (file.name, each.identifier), each

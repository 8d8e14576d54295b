"""An older import's files, read by today's reader against the data that the import met."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import pandas as pd
from django.db.models import Q, QuerySet

from indexapp.marketdata.misreadings.descriptions import Fix, fixed, fixes_of
from indexapp.marketdata.models import CLOSURES, INTRADAY, READER, Import, ImportFile, Misreading, Upload
from indexapp.marketdata.reading import known_from
from indexapp.marketdata.storage import read_rows
from indexapp.marketdata.uploads import content_of
from methodologies.data import FileOutcome, Options, read_delivery
from methodologies.data.identifiers.names import is_respelling
from methodologies.data.reading.state import Unmatched


def older_imports() -> QuerySet[Import]:
    """Those that stand with rows from an earlier reader, and have not been read again by a person."""
    mended = Import.objects.filter(withdrawal=None, mends__isnull=False, reader=READER).values("mends")
    older = Import.objects.filter(reader__lt=READER, withdrawal=None, idle=False, intraday=False, change__isnull=True)
    return older.exclude(pk__in=mended).order_by("pk")


class Originals:
    def __init__(self, record: Import, options: Options | None = None) -> None:
        self.record = record
        self.options: Options = record.job.arguments.get("options", {}) if options is None else options
        self.files = list(record.files.exclude(dataset__in=[CLOSURES, *INTRADAY]).order_by("pk"))
        self.renamed: dict[tuple[str, str], Unmatched] = {}
        """By file and identifier, the rows that were stored on a security of another name. Reading fills it."""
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
    def fixes(self) -> dict[ImportFile, list[tuple[int, Fix]]]:
        files = [file for file in self.files if file.dataset == "securities"]
        if not files:
            return {}
        earlier = self.earlier_fixes()
        return fixes_of(files, self._read(earlier, None), earlier, self.lines)

    def own_fixes(self) -> list[Fix]:
        return [fix for found in self.fixes.values() for _, fix in found]

    def outcomes(self) -> list[FileOutcome]:
        """Against its own securities too, once fixed, so that every row keeps its stored id if that is right."""
        return self._read([*self.earlier_fixes(), *self.own_fixes()], self.lines)

    def _read(self, fixes: Sequence[Fix], lines: pd.DataFrame | None) -> list[FileOutcome]:
        met = known_from(self._met, fixed(self._lines_of(self._met) if lines is None else lines, fixes))
        while True:
            uploads = (Upload.objects.get(pk=pk) for pk in self.record.job.arguments["uploads"])
            outcomes = read_delivery(((each.name, content_of(each)) for each in uploads), self._answered(), met)
            if not (found := dict(self._other_names(outcomes))).keys() - self.renamed.keys():
                return outcomes
            self.renamed |= found

    def _answered(self) -> Options:
        """A changed name is taken as it was taken then, so that the rest of its file can be compared."""
        options = {name: dict(answers) for name, answers in self.options.items()}
        for (name, identifier), each in self.renamed.items():
            options.setdefault(name, {})[f"match.{identifier}"] = each.suggestion
        return options

    def _other_names(self, outcomes: Sequence[FileOutcome]) -> Iterator[tuple[tuple[str, str], Unmatched]]:
        for file in (each for each in self.files if each.dataset == "securities"):
            readings = (each.reading for each in outcomes if each.reading.name == file.name)
            if not (doubts := [each for reading in readings for each in reading.unmatched.values()]):
                continue
            stored = read_rows("securities", [file])
            for each in doubts:
                own = stored[(stored["row"] == each.row) & (stored["security_id"] == each.suggestion)]
                if each.name and len(own) and not is_respelling(own["name"].iloc[0], each.name):
                    yield (file.name, each.identifier), each

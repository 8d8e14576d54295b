"""What an installation knows, as one value: its definitions, kinds of rule, kinds of series and datasets.

`shipped_catalogue` has what comes with the release, and `installed_catalogue` adds the installed extensions. A host
application adds the committee's definitions with `with_definitions`. Nothing changes a catalogue: each `with_` method
gives a new one.

A definition remembers the catalogue that it came from, and the engine finds the indices that it rests on there. So
handing the engine a definition hands it the catalogue, and two threads can work with different ones.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from inspect import isabstract
from pathlib import Path
from types import MappingProxyType
from typing import Any, Self, TypeVar

from methodologies.data.columns import Dataset
from methodologies.data.known_datasets import fault_of
from methodologies.data.schemas import DATASETS
from methodologies.definitions.changes import Raw
from methodologies.definitions.files import SHIPPED, parse_series, read, resolved, validated
from methodologies.definitions.inheritance import finished
from methodologies.definitions.schema import Definition
from methodologies.errors import DefinitionError, ExtensionError
from methodologies.installed import Extension, installed_extensions
from methodologies.model import SeriesDefinition
from methodologies.phrases import did_you_mean, listing
from methodologies.rules.base import Rule
from methodologies.rules.kinds import Kinds, shipped_kinds
from methodologies.volatility.definition import VolatilityDefinition

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False, repr=False)
class Catalogue:
    """The indices that can be calculated, and the kinds and datasets that their definitions can use."""

    rule_kinds: Kinds
    series_kinds: Mapping[str, type[SeriesDefinition]]
    datasets: Mapping[str, Dataset]
    extensions: tuple[Extension, ...] = ()
    _files: Mapping[str, Path] = field(default_factory=dict)
    _series_files: Mapping[str, Path] = field(default_factory=dict)
    _given: Mapping[str, Definition] = field(default_factory=dict)
    _withheld: Mapping[str, str] = field(default_factory=dict)
    # Files are parsed when first asked for, and once for all the catalogues that have the same kinds.
    _parsed: dict[str, Any] = field(default_factory=dict)
    _linked: dict[str, Definition] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        for name in ("rule_kinds", "series_kinds", "datasets"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def ids(self) -> list[str]:
        """The equity indices: those from files, then those that were given. `series_ids` has the others."""
        return [each for each in {**self._files, **self._given} if each not in self._withheld]

    def definition(self, index_id: str) -> Definition:
        """The equity index with that id. It never reads a path, so it is safe for an id from a request."""
        if index_id in self._withheld:
            raise DefinitionError(self._withheld[index_id])
        if index_id not in self._linked:
            self._linked[index_id] = self.link(self._given.get(index_id) or self._from_file(index_id))
        return self._linked[index_id]

    def _from_file(self, index_id: str) -> Definition:
        if index_id not in self._files:
            self.refuse_series(index_id)
            hint = did_you_mean(index_id, self.ids()) or " See the catalogue for the ids."
            raise DefinitionError(f"There is no index {index_id!r}.{hint}")
        if index_id not in self._parsed:
            name = self._files[index_id].name
            self._parsed[index_id] = validated(finished(self.source(index_id)), name, self.rule_kinds)
        found: Definition = self._parsed[index_id]
        return found

    def link(self, definition: Definition) -> Definition:
        """The same definition, but finding the indices that it rests on in this catalogue."""
        return definition.linked_to(self)

    def file_ids(self) -> list[str]:
        """The equity indices that come with the release or an extension. A definition can extend these."""
        return list(self._files)

    def source(self, index_id: str) -> Raw:
        """One of `file_ids` as text values with whole versions, for a definition that extends it."""
        return self.resolve(self._files[index_id])

    def resolve(self, path: Path) -> Raw:
        """Any file as text values with whole versions. It may extend one of `file_ids`."""
        return resolved(path, self._files)

    def series_ids(self, kind: str | None = None) -> list[str]:
        """The indices that hold no securities, such as the volatility indices; optionally of one kind."""
        return [each for each, path in self._series_files.items() if kind in (None, path.parent.name)]

    def series(self, index_id: str, kind: str | None = None) -> SeriesDefinition:
        """The series with that id, which must be of the `kind` if one is given. It never reads a path."""
        if index_id not in (ids := self.series_ids(kind)):
            what = f"{kind} index" if kind else "series"
            raise DefinitionError(f"There is no {what} {index_id!r}. The catalogue has {listing(ids) or 'none'}.")
        if index_id not in self._parsed:
            path = self._series_files[index_id]
            self._parsed[index_id] = parse_series(self.series_kinds[path.parent.name], read(path), path.name)
        found: SeriesDefinition = self._parsed[index_id]
        return found

    def refuse_series(self, index_id: str) -> None:
        """Raises for the id of a series, in a request that makes sense only for an equity index."""
        if index_id in self._series_files:
            kind = self.series_kinds[self._series_files[index_id].parent.name]
            text = f"{index_id} is a {kind.kind} index: it has no constituents, rebalances or divisor. {kind.advice}"
            raise DefinitionError(text.strip())

    def extension_versions(self) -> dict[str, str]:
        """The version of each extension, by its name."""
        return {each.name: each.version for each in self.extensions}

    def with_definitions(self, definitions: Iterable[Definition]) -> Self:
        """A catalogue that also has these. Each replaces any with its id, also for the indices that rest on it."""
        given = {each.id: each.linked_to(None) for each in definitions}
        withheld = {name: cause for name, cause in self._withheld.items() if name not in given}
        return replace(self, _given={**self._given, **given}, _withheld=withheld)

    def without(self, causes: Mapping[str, str]) -> Self:
        """A catalogue that lacks these ids. Asking for one raises `DefinitionError` with its cause."""
        return replace(self, _withheld={**self._withheld, **causes})

    def with_extensions(self, extensions: Iterable[Extension]) -> Self:
        """A catalogue that also has what these add. An extension can replace nothing: a clash is an error."""
        found, added = self, tuple(extensions)
        for extension in added:
            found = found._extended(extension)
        for extension in added:
            found._check_definitions(extension)
        return found

    def _extended(self, extension: Extension) -> Self:
        if not extension.name:
            raise ExtensionError("An extension that is added by hand needs a name, by which runs can record it.")
        _check_parts(extension)

        def joined(what: str, own: Mapping[str, _T], added: Iterable[tuple[str, _T]]) -> dict[str, _T]:
            found = dict(own)
            for name, value in added:
                if name in found:
                    owner = self._owner(found[name]) if name in own else "it"
                    raise ExtensionError(
                        f"The extension {extension} adds the {what} {name}, which {owner} already has. "
                        "Rename it, or uninstall the extension."
                    )
                found[name] = value
            return found

        series_kinds = joined("kind of series", self.series_kinds, ((k.kind, k) for k in extension.series_kinds))
        files = joined("index", {**self._files, **self._series_files}, _files_in(extension.definitions))
        return replace(
            self,
            rule_kinds=joined("kind of rule", self.rule_kinds, ((each.kind, each) for each in extension.rule_kinds)),
            series_kinds=series_kinds,
            datasets=joined("dataset", self.datasets, ((each.name, each) for each in extension.datasets)),
            extensions=(*self.extensions, extension),
            _files={name: path for name, path in files.items() if path.parent.name not in series_kinds},
            _series_files={name: path for name, path in files.items() if path.parent.name in series_kinds},
            _parsed=dict(self._parsed),
        )

    def _owner(self, part: object) -> str:
        for each in self.extensions:
            if part in (
                *each.rule_kinds,
                *each.series_kinds,
                *each.datasets,
                *dict(_files_in(each.definitions)).values(),
            ):
                return f"the extension {each}"
        return "Index Desk"

    def _check_definitions(self, extension: Extension) -> None:
        """They are read at once, so that a fault shows at the start and not on the day of a rebalance."""
        for name, path in _files_in(extension.definitions):
            try:
                found = self.series(name) if name in self._series_files else self._from_file(name)
                if found.id != name:
                    raise DefinitionError(f"{path.name}: its id is {found.id}, so name the file {found.id}.yaml.")
                for version in found.versions if isinstance(found, Definition) else ():
                    if unknown := set(version.datasets()) - self.datasets.keys():
                        raise DefinitionError(f"{path.name}: there is no dataset {min(unknown)}.")
                    if unknown := {other for rule in version.rules for other in rule.rests_on()} - set(self.ids()):
                        raise DefinitionError(f"{path.name}: it rests on {min(unknown)}, and there is no such index.")
            except DefinitionError as error:
                raise ExtensionError(f"The extension {extension} has a faulty definition. {error}") from None

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # A definition takes its catalogue to another process, which finds the files and kinds for itself.
        by_hand = [each for each in self.extensions if each not in installed_extensions()]
        return _unpickled, (by_hand, self._given, self._withheld)


def _unpickled(by_hand: list[Extension], given: Mapping[str, Definition], withheld: Mapping[str, str]) -> Catalogue:
    return installed_catalogue().with_extensions(by_hand).with_definitions(given.values()).without(withheld)


def _files_in(folder: Path | None) -> Iterator[tuple[str, Path]]:
    """By id. A file whose name starts with an underscore is a base that others extend, not an index."""
    return ((path.stem, path) for path in (sorted(Path(folder).rglob("[!_.]*.yaml")) if folder else ()))


def _check_parts(extension: Extension) -> None:
    start = f"The extension {extension}"
    if extension.definitions and not Path(extension.definitions).is_dir():
        raise ExtensionError(f"{start} has its definitions in {extension.definitions}, which is not a folder.")
    for name in ("rule_kinds", "series_kinds", "datasets"):
        if not isinstance(getattr(extension, name), list | tuple):
            raise ExtensionError(f"{start} must give its {name} as a list.")
    for kinds, base in ((extension.rule_kinds, Rule), (extension.series_kinds, SeriesDefinition)):
        for each in kinds:
            if not (isinstance(each, type) and issubclass(each, base) and "kind" in vars(each)):
                raise ExtensionError(f"{start} lists {each!r}, which is not a subclass of {base.__name__} with a kind.")
    for kind in extension.rule_kinds:
        lacking = sorted(kind.__abstractmethods__) if isabstract(kind) else []
        if lacking := lacking + ["stage"] * (not hasattr(kind, "stage")):
            raise ExtensionError(f"{start} has the kind of rule {kind.kind}, whose class lacks {listing(lacking)}.")
    for dataset in extension.datasets:
        if not isinstance(dataset, Dataset):
            raise ExtensionError(f"{start} lists {dataset!r} among its datasets, and that is not a Dataset.")
        if fault := fault_of(dataset):
            raise ExtensionError(f"{start} has the dataset {dataset.name}, which {fault}.")


@cache
def shipped_catalogue() -> Catalogue:
    """What comes with the release, and nothing else."""
    series_kinds: dict[str, type[SeriesDefinition]] = {VolatilityDefinition.kind: VolatilityDefinition}
    files = dict(_files_in(SHIPPED))
    return Catalogue(
        shipped_kinds(),
        series_kinds,
        DATASETS,
        _files={name: path for name, path in files.items() if path.parent.name not in series_kinds},
        _series_files={name: path for name, path in files.items() if path.parent.name in series_kinds},
    )


@cache
def installed_catalogue() -> Catalogue:
    """What comes with the release and the installed extensions. It serves a caller that gives no catalogue."""
    return shipped_catalogue().with_extensions(installed_extensions())


def catalogue_of(definition: Definition) -> Catalogue:
    """The catalogue that a definition came from. One that was built by hand goes with the installed one."""
    return definition.catalogue or installed_catalogue()


def linked(definition: Definition, catalogue: Catalogue | None) -> Definition:
    """The definition as a calculation starts from it: with the catalogue that the caller gives, or else its own."""
    return (catalogue or catalogue_of(definition)).link(definition)

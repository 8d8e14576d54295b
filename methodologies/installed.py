"""Finding the packages that extend the catalogue. docs/extensions.md says how to write one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import TYPE_CHECKING

from methodologies.errors import ExtensionError

if TYPE_CHECKING:
    from methodologies.data.columns import Dataset
    from methodologies.model import SeriesDefinition
    from methodologies.rules.base import Rule

ENTRY_POINTS = "indexdesk.extensions"


@dataclass(frozen=True, kw_only=True)
class Extension:
    """What one package adds to the catalogue. The package names it in an entry point of `indexdesk.extensions`."""

    definitions: Path | None = None
    """A folder with a file `ID.yaml` for each index. A series goes in a folder inside it that is named for its kind."""
    rule_kinds: "Sequence[type[Rule]]" = ()
    series_kinds: "Sequence[type[SeriesDefinition]]" = ()
    datasets: "Sequence[Dataset]" = ()
    name: str = ""
    version: str = ""
    """An installed extension takes its name and version from its package."""

    def __str__(self) -> str:
        return f"{self.name} {self.version}".strip()


@cache
def installed_extensions() -> tuple[Extension, ...]:
    """The extensions of the installed packages, by name. They are read once, so a new one needs a restart."""
    return tuple(sorted(map(_loaded, entry_points(group=ENTRY_POINTS)), key=lambda each: each.name))


def _loaded(entry: EntryPoint) -> Extension:
    name, version = (entry.dist.name, entry.dist.version) if entry.dist else (entry.name, "")
    start = f"The extension {name} {version} cannot be loaded"
    try:
        found = entry.load()
    except Exception as error:
        cause = f"{entry.value} raises {type(error).__name__}: {error}".rstrip(".")
        raise ExtensionError(f"{start}: {cause}. Repair or uninstall the package.") from error
    if not isinstance(found, Extension):
        raise ExtensionError(f"{start}: {entry.value} is not a methodologies.extension.Extension.")
    return replace(found, name=name, version=version)

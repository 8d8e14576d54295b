"""Which engine calculated a record. The version names a release, and the digest changes with any edit."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import methodologies
from methodologies import corrections
from methodologies.corrections import corrections_since as corrections_since
from methodologies.installed import installed_extensions


def source_digest(folder: Path) -> str:
    """SHA-256 of the names and contents of the code and the catalogue, whatever the line endings."""
    paths = (path for path in folder.rglob("*") if path.suffix in (".py", ".yaml") and not path.name.startswith("."))
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(folder).as_posix() for path in paths):
        content = (folder / name).read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name}\0{len(content)}\0".encode() + content)
    return digest.hexdigest()


# Read as the code is, so that a process which outlives an upgrade does not claim the new files.
_DIGEST = source_digest(Path(__file__).parent)


@dataclass(frozen=True)
class Engine:
    """The code that calculated a record: the release, its source, its corrections of the rules and its extensions.

    `corrections` has ids, and `extensions` pairs of name and version. The first release recorded only its version.
    """

    version: str
    digest: str = ""
    corrections: tuple[str, ...] = ()
    extensions: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        return f"{self.version} (source {self.digest[:12] or 'not recorded'})"

    @classmethod
    def installed(cls) -> Self:
        extensions = tuple((each.name, each.version) for each in installed_extensions())
        return cls(
            methodologies.__version__, _DIGEST, tuple(each.id for each in corrections.rule_corrections()), extensions
        )

    @classmethod
    def recorded(cls, record: Mapping[str, Any]) -> Self:
        had, extensions = record.get("engine_corrections", ()), record.get("extensions", {})
        digest = record.get("engine_digest", "")
        return cls(record["engine"], digest, tuple(had), tuple(sorted(extensions.items())))

    def record(self) -> dict[str, Any]:
        own = {"engine": self.version, "engine_digest": self.digest, "engine_corrections": list(self.corrections)}
        return own | ({"extensions": dict(self.extensions)} if self.extensions else {})

    def extension_changes(self) -> list[str]:
        """A sentence for each of its extensions that is now missing, or installed in another version."""
        now = dict(self.installed().extensions)
        return [
            f"The record was calculated with the extension {name} {version}"
            + (f", and version {now[name]} is installed." if name in now else ", which is not installed.")
            for name, version in self.extensions
            if now.get(name) != version
        ]

"""Which engine calculated a record. The version names a release, and the digest changes with any edit."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import methodologies
from methodologies.corrections import rule_corrections
from methodologies.corrections.entry import RuleCorrection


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
    """`corrections` has the ids of those that it had. The first release recorded neither them nor a digest."""

    version: str
    digest: str = ""
    corrections: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.version} (source {self.digest[:12] or 'not recorded'})"

    @classmethod
    def installed(cls) -> Self:
        return cls(methodologies.__version__, _DIGEST, tuple(each.id for each in rule_corrections()))

    @classmethod
    def recorded(cls, record: Mapping[str, Any]) -> Self:
        return cls(record["engine"], record.get("engine_digest", ""), tuple(record.get("engine_corrections", ())))

    def record(self) -> dict[str, Any]:
        return {"engine": self.version, "engine_digest": self.digest, "engine_corrections": list(self.corrections)}


def corrections_since(had: Iterable[str]) -> list[RuleCorrection]:
    """Those of the installed engine that are not among these ids."""
    known = set(had)
    return [each for each in rule_corrections() if each.id not in known]

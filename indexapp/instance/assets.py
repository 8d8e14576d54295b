import gzip
import os
from pathlib import Path

from django.contrib.staticfiles.finders import get_finders

COMPRESSIBLE = {".css", ".js", ".json", ".svg"}


def collect_assets(folder: Path) -> None:
    """Copy the static files into a folder, text with a gzip twin. Unchanged files cost nothing at the next start."""
    sources: dict[Path, Path] = {}
    for finder in get_finders():
        for name, storage in finder.list(["*.map", ".*"]):
            sources.setdefault(folder / (getattr(storage, "prefix", None) or "") / name, Path(storage.path(name)))

    for copy, source in sources.items():
        modified = source.stat().st_mtime_ns
        if copy.exists() and copy.stat().st_mtime_ns == modified:
            continue
        content = source.read_bytes()
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(content)
        if copy.suffix in COMPRESSIBLE:
            copy.with_name(f"{copy.name}.gz").write_bytes(gzip.compress(content, compresslevel=6))
        # Last, so that an interrupted copy is made again.
        os.utime(copy, ns=(modified, modified))

"""ZIP and gzip files to the files inside them."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from methodologies.data.reading import limits
from methodologies.errors import DataError

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".sdc", ".xlsx", ".xls", ".parquet")
SUFFIXES = (*TABLE_SUFFIXES, ".zip", ".gz")
_BROKEN = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError, ValueError)
_CHUNK = 1 << 24


def is_clutter(path: str) -> bool:
    """What systems and people leave beside data files."""
    file = PurePosixPath(path)
    hidden = file.name.startswith((".", "~$")) or "__MACOSX" in file.parts
    return hidden or file.stem.lower() in ("readme", "license", "licence")


def unpack(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """The file itself, or each file in it, one at a time. A ZIP's files are named `archive.zip/file.csv`."""
    limits.check_size(name, len(content))
    try:
        if content.startswith(b"\x1f\x8b"):
            yield name, _gunzip(name, content)
        elif name.lower().endswith(".zip"):
            yield from _unzip(name, content)
        else:
            yield name, content
    except _BROKEN as error:
        raise DataError(f"{name}: not a readable archive ({error}). Download it again.") from None


def inner_name(name: str) -> str:
    """`prices.csv` for `prices.csv.gz` and for `march.zip/data/prices.csv`."""
    file = PurePosixPath(name)
    return file.stem if file.suffix.lower() == ".gz" else file.name


def _gunzip(name: str, content: bytes) -> bytes:
    # Measured first and kept second, so that an oversized file never fills the memory.
    size = 0
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            limits.check_unpacked(name, size)
        stream.seek(0)
        return stream.read(size)


def _unzip(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [each for each in archive.infolist() if not each.is_dir() and not is_clutter(each.filename)]
        limits.check_count(name, len(members), limits.FILES, "files")
        limits.check_unpacked(name, sum(member.file_size for member in members))
        if not members:
            raise DataError(f"{name}: the archive holds no data file.")
        for member in sorted(members, key=lambda each: each.filename):
            if member.flag_bits & 1:
                raise DataError(f"{name}: {member.filename} has a password. Unpack it first.")
            if member.filename.lower().endswith((".zip", ".gz")):
                raise DataError(f"{name}: {member.filename} is an archive inside an archive. Unpack it first.")
            with archive.open(member) as stream:
                yield f"{name}/{member.filename}", stream.read(member.file_size)

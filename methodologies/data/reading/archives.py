"""ZIP and gzip files to the files inside them."""

import bz2
import copy
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath

from methodologies.data.reading import limits
from methodologies.errors import DataError

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".sdc", ".xlsx", ".xls", ".parquet")
SUFFIXES = (*TABLE_SUFFIXES, ".zip", ".gz")
BROKEN = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_CHUNK = 1 << 22
_LZMA_CHUNK = 1 << 12
_CURE = "unpack it first"
ZIP_MARK = b"PK\x03\x04"


def is_clutter(path: str) -> bool:
    """What systems and people leave beside data files."""
    file = PurePosixPath(path)
    hidden = file.name.startswith((".", "~$")) or "__MACOSX" in file.parts
    return hidden or file.stem.lower() in ("readme", "license", "licence")


def unpack(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """The file itself, or each file in it, one at a time. A ZIP's files are named `archive.zip/file.csv`."""
    limits.check_size(name, len(content))
    is_gzip, size = content.startswith(b"\x1f\x8b"), 0
    if not is_gzip and not name.lower().endswith(".zip"):
        yield name, content
        return
    try:
        for inner, data in [(name, _gunzip(name, content))] if is_gzip else _unzip(name, content):
            # A workbook is itself an archive, and the two would multiply.
            size += _workbook_size(data)
            limits.check_growth(name, len(content), size, _CURE)
            yield inner, data
    except BROKEN as error:
        raise DataError(f"{name}: not a readable archive ({error}). Download it again.") from None


def inner_name(name: str) -> str:
    """`prices.csv` for `prices.csv.gz` and for `march.zip/data/prices.csv`."""
    file = PurePosixPath(name)
    return file.stem if file.suffix.lower() == ".gz" else file.name


def member_chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """The member's bytes. Never much more is unpacked than it says that it has, even if that is untrue."""
    if member.compress_type == zipfile.ZIP_BZIP2:
        # `zipfile` unpacks all that it has read at once, and a few bytes of bzip2 can hold gigabytes.
        packed = copy.copy(member)
        packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
        del packed.CRC
        content = bz2.BZ2Decompressor().decompress(archive.read(packed), member.file_size + 1)
        if zlib.crc32(content) != member.CRC:
            raise zipfile.BadZipFile(f"{member.filename} does not match its checksum")
        yield content
        return
    with archive.open(member) as stream:
        while chunk := stream.read(_LZMA_CHUNK if member.compress_type == zipfile.ZIP_LZMA else _CHUNK):
            yield chunk


def member_bytes(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    whole = io.BytesIO()
    whole.writelines(member_chunks(archive, member))
    return whole.getvalue()


def _workbook_size(content: bytes) -> int:
    """0 for any other file, and for a damaged workbook, which is refused when it is read."""
    if content.startswith(ZIP_MARK):
        with suppress(*BROKEN), zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    return 0


def _gunzip(name: str, content: bytes) -> bytes:
    # Measured first and kept second, so that an oversized file never fills the memory.
    size = 0
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            limits.check_unpacked(name, size)
            limits.check_growth(name, len(content), size, _CURE)
        stream.seek(0)
        return stream.read(size)


def _unzip(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [each for each in archive.infolist() if not each.is_dir() and not is_clutter(each.filename)]
        limits.check_count(name, len(members), limits.FILES, "files")
        size = sum(member.file_size for member in members)
        limits.check_unpacked(name, size)
        limits.check_growth(name, len(content), size, _CURE)
        for member in (each for each in members if each.filename.lower().endswith(".xlsx") and not each.flag_bits & 1):
            size += _workbook_size(member_bytes(archive, member))
            limits.check_growth(name, len(content), size, _CURE)
        if not members:
            raise DataError(f"{name}: the archive holds no data file.")
        for member in sorted(members, key=lambda each: each.filename):
            if member.flag_bits & 1:
                raise DataError(f"{name}: {member.filename} has a password. Unpack it first.")
            if member.filename.lower().endswith((".zip", ".gz")):
                raise DataError(f"{name}: {member.filename} is an archive inside an archive. Unpack it first.")
            yield f"{name}/{member.filename}", member_bytes(archive, member)

"""Files in a ZIP with their checksums, in the form that `sha256sum --check` reads."""

import hashlib
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from methodologies.data.readers import read_bytes
from methodologies.data.reading import limits
from methodologies.data.reading.archives import BROKEN, member_bytes
from methodologies.errors import DataError
from methodologies.phrases import listing

CHECKSUMS = "SHA256SUMS"
_MOST_BYTES = 4 * 2**30


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files give the same bytes."""
    sums = "".join(f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in sorted(files))
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in sorted({**files, CHECKSUMS: sums.encode()}.items()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_STORED if name.endswith(".parquet") else zipfile.ZIP_DEFLATED)
    return out.getvalue()


def checked_files(path: Path) -> dict[str, bytes]:
    """The files of a ZIP, or of the folder into which it was unpacked, if they are exactly those listed."""
    if path.is_dir():
        paths = (each for each in path.rglob("*") if each.is_file() and not each.name.startswith("."))
        files = {each.relative_to(path).as_posix(): read_bytes(each) for each in paths}
    else:
        files = _unzipped(path)
    if CHECKSUMS not in files:
        raise DataError(f"{path} is not an evidence pack: it has no {CHECKSUMS}.")
    lines = files.pop(CHECKSUMS).decode(errors="replace").splitlines()
    listed = {name: digest for digest, _, name in (line.partition("  ") for line in lines if line)}
    faults = {
        "missing": listed.keys() - files.keys(),
        f"not in {CHECKSUMS}": files.keys() - listed.keys(),
        "changed": {name for name in listed.keys() & files if hashlib.sha256(files[name]).hexdigest() != listed[name]},
    }
    if found := [f"{fault}: {listing(sorted(names), most=5)}" for fault, names in faults.items() if names]:
        raise DataError(f"{path} does not match its checksums. Files {'; '.join(found)}.")
    return files


def _unzipped(path: Path) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content := read_bytes(path))) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            if (size := sum(entry.file_size for entry in entries)) > _MOST_BYTES:
                raise DataError(f"{path} unpacks to more than the limit of 4 GB, which no evidence pack does.")
            limits.check_growth(str(path), len(content), size, "unpack it into a folder")
            limits.check_count(str(path), len(entries), limits.FILES, "files", "No evidence pack has so many")
            if len({entry.filename for entry in entries}) < len(entries):
                raise DataError(f"{path} holds two files with one name.")
            return {entry.filename: member_bytes(archive, entry) for entry in entries}
    except BROKEN as error:
        raise DataError(f"{path}: not a readable ZIP file ({error}).") from None

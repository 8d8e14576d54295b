"""What one delivery may hold. Each limit is checked before the work that it guards."""

from methodologies.errors import DataError

_MB = 1024**2
FILE_BYTES = 512 * _MB
UNPACKED_BYTES = 1024 * _MB
ROWS = 20_000_000
CELLS = 200_000_000
SHEET_CELLS = 20_000_000
COLUMNS = 20_000
FILES = 5_000


def stated() -> str:
    return (
        f"{FILE_BYTES // _MB:,} MB a file, {UNPACKED_BYTES // _MB:,} MB once unpacked, {ROWS:,} rows and "
        f"{FILES:,} files in an archive"
    )


def check_size(name: str, size: int) -> None:
    if size > FILE_BYTES:
        raise DataError(
            f"{name}: the file has {size / _MB:,.0f} MB; the limit is {FILE_BYTES // _MB:,} MB. Compress or split it."
        )


def check_unpacked(name: str, size: int) -> None:
    if size > UNPACKED_BYTES:
        raise DataError(f"{name}: unpacked, it is over the limit of {UNPACKED_BYTES // _MB:,} MB. Split it.")


def check_count(name: str, count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise DataError(f"{name}: it has more than {limit:,} {noun}, which is the limit. Split it.")


def check_shape(name: str, rows: int, columns: int) -> None:
    check_count(name, rows, ROWS, "rows")
    check_count(name, columns, COLUMNS, "columns")
    check_count(name, rows * columns, CELLS, "cells")

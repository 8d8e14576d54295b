"""What one delivery may hold. Each limit is checked before the work that it guards."""

from methodologies.errors import DataError

MB = 1024**2
FILE_BYTES = 512 * MB
UPLOAD_BYTES = 2048 * MB
UNPACKED_BYTES = 1024 * MB
GROWTH = 200
"""Real tables unpack to between 3 and 30 times their size. This keeps the work in proportion to the file."""
FREE_BYTES = 8 * MB
"""What any file may unpack to, however small it is."""
FREE_PARQUET_BYTES = 128 * MB
FREE_PARQUET_CELLS = 16_000_000
PARQUET_CELLS_A_BYTE = 125
PARQUET_METADATA_BYTES = 32 * MB
WORKBOOK_PART_BYTES = 32 * MB
WORKBOOK_PART_TAGS = 1_000_000
SPARE_TAGS = 3_000_000
"""In a workbook's sheets, besides those of its cells."""
SHARED_TEXT_BYTES = 256 * MB
SHARED_TEXTS = 2_000_000
LINE_BYTES = 4 * MB
CELL_CHARACTERS = 131_072
ROWS = 20_000_000
BLANK_ROWS = 1_100_000
"""Beyond one for each filled row. A spreadsheet that is saved as text can have 1,048,576."""
BROKEN_ROWS = 100_000
CELLS = 200_000_000
SHEET_CELLS = 20_000_000
SHEETS = 1_000
COLUMNS = 20_000
FILES = 5_000
FREE_PRICE_CELLS = 50_000_000
CELLS_A_PRICE = 50


def stated() -> str:
    return (
        f"{megabytes(FILE_BYTES)} a file, {megabytes(UNPACKED_BYTES)} once unpacked, {ROWS:,} rows, "
        f"{FILES:,} files in an archive and {megabytes(UPLOAD_BYTES)} in all"
    )


def megabytes(size: int) -> str:
    return f"{-(-size // MB):,} MB"


def check_size(name: str, size: int) -> None:
    if size > FILE_BYTES:
        raise DataError(
            f"{name}: the file has {megabytes(size)}; the limit is {megabytes(FILE_BYTES)}. Compress or split it."
        )


def check_unpacked(name: str, size: int) -> None:
    if size > UNPACKED_BYTES:
        raise DataError(f"{name}: unpacked, it is over the limit of {megabytes(UNPACKED_BYTES)}. Split it.")


def check_growth(name: str, packed: int, size: int, cure: str, free: int = 0) -> None:
    if size > (most := max(free or FREE_BYTES, GROWTH * packed)):
        raise DataError(
            f"{name}: it unpacks to more than {most // MB:,} MB, and to over {GROWTH} times its own size, which is the "
            f"limit. Look for a repeated or runaway part; if there is none, {cure}."
        )


def check_parquet_cells(name: str, packed: int, cells: int) -> None:
    if cells > max(FREE_PARQUET_CELLS, PARQUET_CELLS_A_BYTE * packed):
        raise DataError(
            f"{name}: it has {cells:,} cells in {packed:,} bytes. The limit is {FREE_PARQUET_CELLS:,} cells, or "
            f"{PARQUET_CELLS_A_BYTE} for each byte if that is more. Look for empty or repeated rows; if there are "
            "none, write it without compression."
        )


def check_part(name: str, part: str, size: int, limit: int, cure: str) -> None:
    if size > limit:
        raise DataError(f"{name}: {part} has {megabytes(size)}; the limit is {megabytes(limit)}. {cure}.")


def check_cell(where: str, length: int) -> None:
    if length > CELL_CHARACTERS:
        raise DataError(f"{where}: a cell has more than {CELL_CHARACTERS:,} characters, which is the limit.")


def check_count(name: str, count: int, limit: int, noun: str, cure: str = "Split it") -> None:
    if count > limit:
        raise DataError(f"{name}: it has more than {limit:,} {noun}, which is the limit. {cure}.")


def check_shape(name: str, rows: int, columns: int) -> None:
    check_count(name, rows, ROWS, "rows")
    check_count(name, columns, COLUMNS, "columns")
    check_count(name, rows * columns, CELLS, "cells")


def most_price_cells(prices: int) -> int:
    """Prices are held with a cell for every day and security, so a few scattered ones could fill the memory."""
    return max(FREE_PRICE_CELLS, CELLS_A_PRICE * prices)


def check_price_cells(name: str, days: int, securities: int, prices: int) -> None:
    if days * securities > most_price_cells(prices):
        raise DataError(
            f"{name}: {securities:,} securities on {days:,} days make a table of {days * securities:,} cells, for only "
            f"{prices:,} prices. The limit is {FREE_PRICE_CELLS:,} cells, or {CELLS_A_PRICE} for each price if that is "
            "more. Check that the columns of dates and securities are the right ones."
        )

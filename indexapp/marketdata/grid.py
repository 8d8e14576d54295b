"""The rows of a previewed file, as the lines of its grid."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from indexapp.core.errors import Refused
from indexapp.marketdata.models import Delivery
from indexapp.marketdata.uploads import content_of
from methodologies.host import rows_between

ROWS_AT_A_TIME = 25
_PROBLEMS_MARKED = 1000


class Row(NamedTuple):
    """`kind` is `header`, `data`, `unread` or `blank`."""

    number: int
    cells: list[str]
    kind: str
    problem: str
    is_last: bool


class Gap(NamedTuple):
    """Rows that are not shown."""

    first: int
    last: int

    @property
    def size(self) -> int:
        return self.last - self.first + 1


def width_of(grid: dict[str, Any]) -> int:
    return max([len(grid["columns"]), *(len(cells) for block in grid["blocks"] for _, cells in block["rows"])])


def lines(file: dict[str, Any], blocks: Iterable[dict[str, Any]], within: Gap) -> Iterator[Row | Gap]:
    grid, follows = file["grid"], within.first
    width, problems = width_of(grid), {each["row"]: each["cause"] for each in file["problems"][:_PROBLEMS_MARKED]}
    for block in blocks:
        if block["first"] > follows:
            yield Gap(follows, block["first"] - 1)
        for number, cells in block["rows"]:
            kind, padded = _kind(grid, number, cells), [*cells, *[""] * (width - len(cells))]
            yield Row(number, padded, kind, problems.get(number, ""), number == grid["last_row"])
        follows = block["last"] + 1
    if follows <= within.last:
        yield Gap(follows, within.last)


def _kind(grid: dict[str, Any], number: int, cells: list[str]) -> str:
    if not any(cell.strip() for cell in cells):
        return "blank"
    if number == grid["header_row"]:
        return "header"
    first, last = grid["first_row"] or (grid["header_row"] or 0) + 1, grid["last_row"] or grid["rows"]
    return "data" if first <= number <= last else "unread"


def more_lines(delivery: Delivery, file: dict[str, Any], gap: Gap, first: int) -> list[Row | Gap]:
    """What takes the place of a gap: some rows from `first` on, and what is left of the gap around them."""
    upload = delivery.uploads.filter(name=file["upload"]).first()
    if not upload or not file["grid"]["quick"]:
        raise Refused("The rows of this file cannot be shown.")
    first = max(gap.first, min(first, gap.last - ROWS_AT_A_TIME + 1))
    last = min(first + ROWS_AT_A_TIME - 1, gap.last)
    blocks = rows_between((upload.name, content_of(upload)), file["name"], file["grid"]["opened_with"], first, last)
    return list(lines(file, blocks, gap))

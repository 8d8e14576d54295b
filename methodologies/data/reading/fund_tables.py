"""The table of stocks in a holdings file that has several: bonds and reserves, or the holdings of funds held."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from methodologies.data.reading.bounds import NumberedRow, filled
from methodologies.data.reading.fund_headers import field_of, is_fund_header
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.state import Question, Reading
from methodologies.phrases import listing

FUND_NAME = re.compile(r"\b(ETF|UCITS)\b|^(ISHARES|XTRACKERS|SPDR) ", re.IGNORECASE)
_NO_STOCKS = re.compile(r"fixed_income|bonds?|short_term_reserves?|derivatives?|currency|money_market|cash")
_BOND_COLUMNS = re.compile(r"face_amount|coupon.*|maturity.*")
_TITLE_CELLS = 2


@dataclass
class _Table:
    titles: list[NumberedRow]
    header: NumberedRow
    rows: list[NumberedRow] = field(default_factory=list)

    @property
    def caption(self) -> str:
        return ", ".join(filled(self.titles[-1][1]))[:60] if self.titles else "untitled"

    @property
    def may_hold_stocks(self) -> bool:
        names = [column_name(cell) for cell in self.header[1]]
        bonds = any(map(_BOND_COLUMNS.fullmatch, names)) and "shares" not in map(field_of, names)
        kind = column_name(filled(self.titles[-1][1])[0]) if self.titles else ""
        return bool(self.rows) and is_fund_header(self.header[1]) and not bonds and not _NO_STOCKS.fullmatch(kind)

    @property
    def names(self) -> list[str]:
        at = [field_of(column_name(cell[:80])) for cell in self.header[1]].index("name")
        return [cells[at][:80] for _, cells in self.rows if at < len(cells) and len(filled(cells)) > 1]

    @property
    def funds(self) -> set[str]:
        return set(filter(FUND_NAME.search, self.names))


def one_table(
    reading: Reading, head: list[NumberedRow], rest: Iterator[NumberedRow]
) -> tuple[list[NumberedRow], Iterator[NumberedRow]]:
    """A file's first rows and the rest, without the other tables if it is a fund's. No row is blank."""
    given = reading.answers.get("header_row", "")
    first = next((at for at, (_, cells) in enumerate(head) if is_fund_header(cells)), None)
    if first is None or "last_row" in reading.answers or reading.answers.get("layout") == "none":
        return head, rest
    rows = list(chain(head, rest))
    tables = _tables(rows, first)
    chosen = next((each for each in tables if str(each.header[0]) == given), None)
    if len(tables) == 1 or (given and not chosen):
        return head, iter(rows[len(head) :])
    chosen = chosen or _of_stocks(tables, reading)
    for other in tables:
        if other is not chosen and other.names:
            text = f"this table ({other.caption}) is not read. It has {listing(other.names, most=8)}."
            if other.may_hold_stocks:
                text += f" To read it instead, give the option header_row={other.header[0]}."
            reading.warn(text, [other.header[0]])
    return [*(chosen.titles or tables[0].titles), chosen.header, *chosen.rows], iter(())


def _tables(rows: list[NumberedRow], first: int) -> list[_Table]:
    tables, has_pages = [_Table(rows[:first], rows[first])], False
    for row in rows[first + 1 :]:
        last = tables[-1]
        if not _is_header(row[1]):
            last.rows.append(row)
            continue
        titles: list[NumberedRow] = []
        while last.rows and len(filled(last.rows[-1][1])) <= _TITLE_CELLS:
            titles.append(last.rows.pop())
        # Only the first repeat is looked into, or a header on every page would take quadratic time.
        if titles or filled(row[1]) != filled(last.header[1]) or (not has_pages and last.funds):
            tables.append(_Table(titles[::-1], row))
        else:
            has_pages = True
            last.rows.append(row)
    return tables


def _is_header(cells: Sequence[str]) -> bool:
    if re.search(r"\d", "".join(cells)):
        return False
    fields = {field_of(column_name(cell[:80])) for cell in cells} - {""}
    return "name" in fields and len(fields) > 1


def _of_stocks(tables: list[_Table], reading: Reading) -> _Table:
    likely = [each for each in tables if each.may_hold_stocks] or tables[:1]
    # A fund that holds funds lists them first, and then all its stocks, whether held directly or through them.
    if len(likely) == 1 or (len(likely) == 2 and likely[0].funds - likely[1].funds and _same_day(*likely)):
        return likely[-1]
    choices = {str(each.header[0]): f"Row {each.header[0]}: {each.caption}" for each in likely}
    text = "the file has several tables of holdings. Which one is to be read?"
    # The layout stops for the answer. Stopping here would keep a folder from seeing what the file is.
    reading.offer(Question("header_row", "Table", text, choices, likely[1].header[0]))
    return likely[0]


def _same_day(first: _Table, second: _Table) -> bool:
    """Whether the second's titles have no figure, such as a date, that the first's lack."""
    figures = [
        {cell for _, cells in each.titles for cell in filled(cells) if re.search(r"\d", cell)}
        for each in (first, second)
    ]
    return figures[1] <= figures[0]

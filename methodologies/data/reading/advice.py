"""What a refusal adds to the causes of bad rows: whose rows they are, and the options that would cure them."""

from collections.abc import Sequence

from methodologies.data.reading.headers import IDENTIFIERS, NAMES, alike, synonyms
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Problem, Reading
from methodologies.data.schemas import DATASETS

_NAMING = [
    word
    for column in ("ticker", "security_id", "company_id", *IDENTIFIERS)
    for word in (*synonyms(DATASETS["prices"], column), *alike(column))
] + list(NAMES)
_DISPENSABLE = (
    *("isin", "cusip", "sedol", "volume", "value_traded", "announced", "weight", "weight_pct", "awf", "adj_close"),
    *("adjusted_close", "adjclose", "designated", "receipt_ratio"),
)
# Beyond this, keeping a column for the sake of a message would take memory that the import needs.
_MOST_ROWS = 2_000_000


class Advice:
    """It keeps only the column that names the securities, so that the rest of the sheet can be freed."""

    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        view = sheet.with_options(reading.answers)
        at = view.position(*_NAMING) if len(sheet.cells) <= _MOST_ROWS else None
        self._names = None if at is None else view.cells.iloc[:, at]
        self._rows, self._read, self._keys = sheet.cells.index, sheet.read, sheet.keys
        self._has_bounds = sheet.header_row is not None

    def security(self, row: int) -> str:
        if self._names is None or row not in self._rows:
            return ""
        name = self._names[row]
        return name.strip()[:40] if isinstance(name, str) and name.isprintable() else ""

    def cures(self, problems: Sequence[Problem]) -> list[str]:
        """Sentences. `problems` are in the order of their rows."""
        found, columns = [], {each.column for each in problems if "=ignore" not in each.cause}
        for at, name in self._read.items():
            if name in _DISPENSABLE and name in columns:
                found.append(f"To read the file without {name}, give the option {self._keys[at]}=ignore.")
        rows = list(dict.fromkeys(each.row for each in problems))
        # One bad cell is a slip. A row that is not data has several, and lies at an end of the table.
        if self._has_bounds and len(rows) < min(len(problems), len(self._rows)):
            if rows == list(self._rows[-len(rows) :]):
                found.append(f"If the table ends before row {rows[0]}, give the option last_row={rows[0] - 1}.")
            elif rows == list(self._rows[: len(rows)]):
                found.append(f"If the table starts after row {rows[-1]}, give the option skip_rows={len(rows)}.")
        return found

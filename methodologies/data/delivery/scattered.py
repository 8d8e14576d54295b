"""Files of prices that are each within the limits, but together are too scattered to hold."""

from collections.abc import Sequence

import pandas as pd

from methodologies.data.delivery.outcome import FileOutcome
from methodologies.data.reading import limits
from methodologies.errors import DataError

_KEY = ("date", "security_id")


def refuse_scattered(outcomes: Sequence[FileOutcome]) -> None:
    found = [(each, table) for each in outcomes for table in each.tables if table.dataset.name == "prices"]
    tables = [table for _, table in found]
    count = sum(len(table.rows) for table in tables)
    # If they fit even with no day or security in common, their rows need no second look.
    days, securities = (sum(table.distinct.get(name, 0) for table in tables) for name in _KEY)
    if days * securities <= limits.most_price_cells(count):
        return
    days, securities = (pd.concat([table.rows[name].drop_duplicates() for table in tables]).nunique() for name in _KEY)
    last = found[-1][0]
    try:
        limits.check_price_cells(f"{last.reading.name}, with the other files of prices", days, securities, count)
    except DataError as error:
        last.error = error.with_traceback(None)

"""When a data provider looks at each company: on listing, then once a year on a day of the company's own."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.demo.companies import Roster
from methodologies.demo.streams import Flags
from methodologies.demo.timeline import QUARTER_STARTS, Days

_YEAR_STARTS = QUARTER_STARTS[::4]
YEARS = len(_YEAR_STARTS)


@dataclass(frozen=True)
class Visits:
    """Years x companies, planned to the end of the timeline."""

    company_ids: NDArray[np.object_]
    days: Days
    made: Flags

    @property
    def shape(self) -> tuple[int, int]:
        return YEARS, len(self.company_ids)

    def frame(self, where: Flags, **columns: NDArray[Any] | str | float) -> pd.DataFrame:
        """A row for each visit in `where`. Both it and the columns are broadcast to years x companies."""
        year, company = np.nonzero(self.made & where)
        values = {
            name: np.broadcast_to(column, self.shape)[year, company] if isinstance(column, np.ndarray) else column
            for name, column in columns.items()
        }
        return pd.DataFrame({"date": self.days[year, company], "company_id": self.company_ids[company]} | values)

    def changes(self, values: NDArray[Any]) -> Flags:
        """Each company's first visit, and those where its value differs from the year before."""
        changed = np.ones(self.shape, dtype=bool)
        changed[1:] = (values[1:] != values[:-1]) | ~self.made[:-1]
        return changed


def visits(roster: Roster, provider: str) -> Visits:
    listed, delisted = roster.listed[: roster.companies], roster.delisted[: roster.companies]
    planned = _YEAR_STARTS[:, None] - roster.streams(f"{provider} visits").integers(0, 365, roster.companies)
    # The last visit planned on or before the listing is made on the listing day instead.
    superseded = np.vstack([planned[1:] <= listed, np.zeros((1, roster.companies), dtype=bool)])
    days = np.maximum(planned, listed)
    return Visits(roster.company_ids, days, ~superseded & (days < delisted))

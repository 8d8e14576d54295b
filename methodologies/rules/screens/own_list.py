"""Exclusion, or admission, by a list of companies that the committee has uploaded."""

from typing import Any

import pandas as pd
from pydantic import Field

from methodologies.data.citations import cite_row, citing
from methodologies.errors import DataError
from methodologies.phrases import in_words, listing
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.own_data import named_rows
from methodologies.rules.needs import failing
from methodologies.rules.worksheet import Worksheet

_YES, _NO = ("true", "yes", "y", "1"), ("false", "no", "n", "0", "")


class Designated(Rule):
    """A list of companies that you upload, such as a client's exclusions: leave them out, or keep only them.

    A company is on the list while its latest row in Designations says true. A later row that says false, or is blank,
    takes it off.
    """

    kind = "designated"
    stage = Stage.SCREEN
    figures = {"value": Figure("Designation", str), "dated": Figure("Dated", lambda day: str(day.date()))}

    name: str = Field(min_length=1)
    """The name that the list has in the uploaded file, such as client_exclusion."""
    keep: bool
    """Whether the index keeps only the companies on the list. If not, they are the ones that it leaves out."""
    values: tuple[str, ...] = ()
    """For a designation that holds words, not true or false: those that put a company on the list, in any case."""

    def datasets(self) -> tuple[str, ...]:
        return ("designations",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = named_rows(sheet, "designations", self.name)
        said = rows["value"].fillna("").str.lower()
        if not self.values and len(unclear := rows[~said.isin(_YES + _NO)]):
            first = unclear.iloc[0]
            raise DataError(
                f"{cite_row(first)}: the value of {self.name} is {first['value']!r}, which is neither true nor false. "
                f"Correct the row, or give the rule “{self.title}” the values that put a company on the list."
            )
        listed = said.isin([each.lower() for each in self.values] or _YES).to_numpy()
        return verdicts(
            rows.index,
            fails={"unlisted": ~listed} if self.keep else {"listed": listed},
            source=citing(rows),
            value=rows["value"],
            dated=rows["date"],
            listed=listed,
        )

    @property
    def _list(self) -> str:
        return f"the list “{in_words(self.name)}”" + (f" as {listing(self.values, 'or')}" if self.values else "")

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        text = f"Needs to be {'on' if self.keep else 'off'} {self._list} on the reference date."
        return {each.Index: text for each in failing(found, "unlisted" if self.keep else "listed")}

    def describe(self) -> str:
        if self.keep:
            return f"Only a company that is on {self._list} on the reference date is eligible."
        return f"A company that is on {self._list} on the reference date is out."

    def explain(self, verdict: Any) -> str:
        return f"On {self._list}, by a row of {verdict.dated.date()}." if verdict.listed else f"Not on {self._list}."

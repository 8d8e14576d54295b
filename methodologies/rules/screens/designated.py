"""Exclusion for exceptional trading status. In `designations`, no row means no."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.citations import cite_row
from methodologies.data.market import Market
from methodologies.data.trading import months_before
from methodologies.phrases import counted
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.needs import failing
from methodologies.rules.worksheet import Worksheet
from methodologies.schedule.events import EventKind


class Spell(NamedTuple):
    """A company's time under exceptional status. `source` cites the row that began it or, if lifted, that ended it."""

    began: date | None = None
    lifted: date | None = None
    source: str = ""


def status_rows(market: Market) -> pd.DataFrame:
    """The `exceptional_status` rows, oldest first."""
    rows = market.table("designations", required=False)
    return market.prepared("statuses", lambda: rows[rows["name"] == "exceptional_status"].sort_values("date"))


def latest_spells(market: Market, day: date) -> dict[str, Spell]:
    """By company, as known on that day. A row that repeats the one before changes nothing."""
    return market.remember(("spells", day), lambda: _latest_spells(market, day))


def _latest_spells(market: Market, day: date) -> dict[str, Spell]:
    spells: dict[str, Spell] = {}
    rows = status_rows(market)
    row: Any
    for row in rows[rows["date"] <= pd.Timestamp(day)].itertuples() if len(rows) else ():
        last, says_yes = spells.get(row.company_id), row.value.lower() == "true"
        if says_yes and (last is None or last.lifted):
            spells[row.company_id] = Spell(row.date.date(), None, cite_row(row))
        elif not says_yes and last is not None and not last.lifted:
            spells[row.company_id] = Spell(last.began, row.date.date(), cite_row(row))
    return spells


def under_status(began: date | None) -> str:
    return f"Under exceptional trading status since {began}."


class ExceptionalStatus(Rule):
    """Out under the status, and until the reference date is `wait_months` past the day on which it was lifted.

    It also runs at a removal, where it takes out the constituents that are under the status on the price date.
    """

    kind = "exceptional_status"
    stage = Stage.SCREEN
    at_every_event = True
    figures = {"began": Figure("Began", str), "lifted": Figure("Lifted", str)}

    wait_months: int = Field(ge=0, le=120)

    def apply(self, sheet: Worksheet) -> Verdicts:
        spells, never = latest_spells(sheet.market, sheet.event.reference_date), Spell()
        began, lifted, source = map(
            list, zip(*(spells.get(name, never) for name in sheet.rows["company_id"].tolist()), strict=True)
        )
        ends = [day and months_before(day, -self.wait_months) for day in lifted]
        waits = sheet.event.kind is not EventKind.REMOVAL
        sheet.under_status = np.array([bool(start) and not end for start, end in zip(began, lifted, strict=True)])
        return verdicts(
            sheet.rows.index,
            fails={
                "under_status": sheet.under_status,
                "waiting": [waits and bool(day and sheet.event.reference_date < day) for day in ends],
            },
            passes={"lifted": [bool(day) for day in lifted]},
            source=source,
            began=began,
            lifted=lifted,
            ends=ends,
        )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        day = sheet.event.reference_date
        lifting = f"Needs the status lifted {counted(self.wait_months, 'month')} or more before the reference date."
        return {each.Index: lifting for each in failing(found, "under_status")} | {
            each.Index: f"Needs a reference date on or after {each.ends}; has {day}."
            for each in failing(found, "waiting")
        }

    def describe(self) -> str:
        return (
            "A security under exceptional trading status is out, and a constituent is removed without waiting for a "
            f"rebalance. It can return {counted(self.wait_months, 'month')} after the status is lifted."
        )

    def explain(self, verdict: Any) -> str:
        lifted = f"Its exceptional trading status was lifted on {verdict.lifted}"
        return {
            "under_status": under_status(verdict.began),
            "waiting": f"{lifted}; it is out until a reference date on or after {verdict.ends}.",
            "lifted": f"{lifted}.",
            "passed": "Not under exceptional trading status.",
        }[verdict.outcome]

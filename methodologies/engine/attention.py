"""Signs that a valid result may rest on late, stale or changing data."""

from collections.abc import Iterable

import numpy as np

from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import among
from methodologies.data.rows import Rows
from methodologies.data.schemas import RATIO_ACTIONS
from methodologies.phrases import counted, listing
from methodologies.rules.base import Rule, Stage
from methodologies.rules.screens.threshold import Threshold
from methodologies.rules.worksheet import Worksheet
from methodologies.schedule.events import EventKind

_STALE_AFTER_BUSINESS_DAYS = 5


def notify_of_doubts(sheet: Worksheet, values: ArrayTable) -> None:
    """`values` is the parent's valuation on the price date."""
    _notify_of_staleness(sheet, values)
    _notify_of_pending_actions(sheet)


def notify_of_leavers(sheet: Worksheet, rules: Iterable[Rule]) -> None:
    """A reweighting is expected to keep its constituents, so one that a figure puts out may only lack data."""
    if sheet.event.kind is not EventKind.REWEIGHTING:
        return
    for rule in (each for each in rules if each.stage is Stage.MEASURE or isinstance(each, Threshold)):
        if (leaving := sheet.rows["current"] & (sheet.exclusions == rule.id)).any():
            count = counted(int(leaving.sum()), "constituent leaves", "constituents leave")
            sheet.notify("warning", f"{rule.title}: {count} at this reweighting.", sheet.rows.index[leaving])


def notify_of_assumptions(sheet: Worksheet) -> tuple[str, ...]:
    """Returns the datasets for which this result, or one that it rests on, used the backward data assumption."""
    for dataset, companies in sheet.assumed.items():
        ids = sheet.parent_rows.index[among(sheet.parent_rows["company_id"], companies)]
        whom = counted(len(ids), "security", "securities") + " of the parent" if len(ids) else "peers of the parent"
        text = f"Backward data assumption: for {whom}, the first later record in {dataset} stands in for a missing one."
        sheet.notify("note", text, ids)
    if resting := [name for name, each in sheet.upstream.items() if each.assumed_data]:
        sheet.notify("note", f"Backward data assumption: used by {listing(resting)}, on which this result rests.")
    return tuple(sorted({*sheet.assumed, *(name for each in sheet.upstream.values() for name in each.assumed_data)}))


def _notify_of_staleness(sheet: Worksheet, values: ArrayTable) -> None:
    day = sheet.event.price_date
    newest = np.fmax.reduce(values["traded"], initial=np.datetime64("NaT", "s")).astype("datetime64[D]")
    if newest < np.datetime64(day):
        data_ends = sheet.market.prices.dates[-1].item() < day
        text = f"The parent's latest close is from {newest}, before the price date, {day}."
        if data_ends:
            text += " The result is only indicative until that day's prices are imported."
        sheet.notify("warning", text)
        return
    limit = np.datetime64(sheet.calendar.before(day, _STALE_AFTER_BUSINESS_DAYS))
    for column, what in (("traded", "a close"), ("fixed", "an FX rate")):
        if (old := values[column] < limit).any():
            stale = values.index[old]
            count = counted(len(stale), "security is", "securities are")
            age = f"more than {_STALE_AFTER_BUSINESS_DAYS} business days older than the price date"
            sheet.notify("warning", f"{count} valued with {what} {age}.", stale)


def _notify_of_pending_actions(sheet: Worksheet) -> None:
    event, market, remaining = sheet.event, sheet.market, sheet.remaining_rows

    def changing_shares() -> Rows:
        rows = market.table("corporate_actions", required=False)
        return Rows(rows[rows["type"].isin(RATIO_ACTIONS)], market.register)

    actions = market.prepared("actions that change shares", changing_shares)
    priced, effective = np.datetime64(event.price_date), np.datetime64(event.effective_date)
    pending = (actions["ex_date"] > priced) & (actions["ex_date"] <= effective) & ~(actions["announced"] > effective)
    if pending.any() and len(affected := remaining.index[np.isin(remaining.at, actions.security[pending])]):
        stated = f"are stated as at {event.price_date}, and go through these actions before they take effect"
        if sheet.carried_values is not None:
            stated = "and closes already allow for these actions"
        sheet.notify(
            "note",
            f"{counted(len(affected), 'constituent has', 'constituents have')} a split, rights issue or spin-off "
            f"between the price date and the effective date. Index shares {stated}.",
            affected,
        )

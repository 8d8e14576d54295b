"""Two securities become one, or one becomes two."""

from typing import Literal

import numpy as np
import pandas as pd

from indexapp.marketdata.identity.companies import leave_company
from indexapp.marketdata.identity.matches import key_of, remembered
from indexapp.marketdata.identity.moves import Move
from indexapp.marketdata.identity.plans import Line, Plan, named
from methodologies import DataError
from methodologies.host import counted, listing, percent

CODES = ("isin", "cusip", "sedol")
_DESCRIPTION = ("name", "ticker", *CODES)


def join_securities(plan: Plan, security_id: str, other_id: str) -> None:
    """The first stays, and takes the rows of the other."""
    kept, gone = plan.line(security_id), plan.line(other_id)
    if security_id == other_id:
        raise DataError("Choose two different securities.")
    for name, what in (("currency", "currencies"), ("listing_country", "countries")):
        if kept[name] != gone[name]:
            raise DataError(
                f"{named(kept)} and {named(gone)} trade in different {what}, {kept[name]} and {gone[name]}, so their "
                "prices cannot be one series. Join them as lines of one company."
            )
    plan.security_ids |= plan.lines_of(kept["company_id"]) | plan.lines_of(gone["company_id"])
    plan.notes.append(
        f"{named(kept)} takes the prices, shares, actions and memberships of {named(gone)}, whose id {other_id} ends. "
        "Later files that name either reach it."
    )
    _note_overlap(plan, kept, gone)
    identifiers = {line[name] for line in plan.history(other_id) for name in ("security_id", "ticker", *CODES)}
    plan.aliases = {key_of(each): security_id for each in sorted(identifiers) if key_of(each)}
    plan.aliases |= {key: security_id for key, match in remembered().items() if match.security_id == other_id}
    plan.set_history(security_id, _joined_history(plan, security_id, other_id))
    plan.set_history(other_id, [])
    _drop_false_delistings(plan, security_id, other_id)
    plan.move(Move("security", other_id, security_id))
    if gone["company_id"] != kept["company_id"]:
        leave_company(plan, gone, kept)
    plan.ended.add(other_id)


def _note_overlap(plan: Plan, kept: Line, gone: Line) -> None:
    prices = plan.edits["prices"].set_index("date")
    own, other = (prices.loc[prices["security_id"] == each["security_id"], "close"] for each in (kept, gone))
    if len(gaps := (other / own - 1).dropna().abs()):
        doubt = (
            f"They differ by up to {percent(gaps.max())}, on {gaps.idxmax():%Y-%m-%d}: are they really one security?"
            if not np.isclose(gaps.max(), 0)
            else "They are equal."
        )
        plan.notes.append(f"Both have closes on {counted(len(gaps), 'day')}, and those of {named(kept)} stand. {doubt}")


def _joined_history(plan: Plan, security_id: str, other_id: str) -> list[Line]:
    """If one begins after the other ends, as on a change of ticker, each describes its own period."""
    own, other = plan.history(security_id), plan.history(other_id)
    days, other_days = plan.days_of(security_id), plan.days_of(other_id)
    if not len(days) or not len(other_days) or (other_days[0] <= days[-1] and days[0] <= other_days[-1]):
        return [line | {name: line[name] or other[-1][name] for name in CODES} for line in own]
    own_is_later = days[0] > other_days[0]
    day = max(days[0], other_days[0])
    other = [own[0 if own_is_later else -1] | {name: line[name] for name in ("date", *_DESCRIPTION)} for line in other]
    earlier, later = (other, own) if own_is_later else (own, other)
    plan.notes.append(f"It is {named(earlier[-1])} until {day:%Y-%m-%d}, and {named(later[-1])} from that day.")
    return [*_before(earlier, day), *_from(later, day)]


def _before(lines: list[Line], day: pd.Timestamp) -> list[Line]:
    return [line for line in lines if not line["date"] >= day] or [lines[0] | {"date": pd.NaT}]


def _from(lines: list[Line], day: pd.Timestamp) -> list[Line]:
    first = next((line for line in reversed(lines) if not line["date"] > day), lines[0])
    return [first | {"date": day}, *(line for line in lines if line["date"] > day and line is not first)]


def _drop_false_delistings(plan: Plan, *security_ids: str) -> None:
    for one, other in (security_ids, security_ids[::-1]):
        rows, prices = plan.edits["corporate_actions"], plan.edits["prices"]
        last = prices.loc[prices["security_id"] == other, "date"].max()
        false = (rows["security_id"] == one) & (rows["type"] == "delisting") & (rows["ex_date"] <= last)
        if false.any():
            days = listing(rows.loc[false, "ex_date"].dt.strftime("%Y-%m-%d"))
            plan.notes.append(f"The delisting of {days} is cancelled, because the security has closes after it.")
            plan.edits["corporate_actions"] = rows[~false]


def split_security(
    plan: Plan, security_id: str, day: str, side: Literal["before", "from"], *, delisted: bool = False, **given: str
) -> None:
    """What is on that `side` of the day becomes a new security, with the `name`, codes and `gics` that are given."""
    history, start, days = plan.history(security_id), pd.Timestamp(day), plan.days_of(security_id)
    line, when = history[-1], f"{side} {day}"
    if not len(days) or not days[0] < start <= days[-1]:
        span = f"run from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}" if len(days) else "are missing"
        raise DataError(f"The closes and memberships of {named(line)} {span}, so {day} does not divide them.")
    earlier, later = _before(history, start), _from(history, start)
    kept, parted = (earlier, later) if side == "from" else (later, earlier)
    new = plan.free_id(security_id)
    plan.security_ids |= (lines := plan.lines_of(line["company_id"]))
    plan.set_history(security_id, kept)
    plan.set_history(new, [_described(each, kept, given) | {"company_id": new} for each in parted])
    plan.move(Move("security", security_id, new, day=day, side=side, name=given["name"], is_new=True))
    plan.notes.append(
        f"The prices, shares, actions and memberships of {named(line)} {when} pass to {given['name']}, a new security "
        f"and company with the id {new}. Later files reach each by their dates."
    )
    if lines == {security_id}:
        plan.move(Move("company", line["company_id"], new, day=day, side=side))
        plan.notes.append(f"So does the company data that is dated {when}.")
    else:
        plan.notes.append("The company data stays, because the company has other lines.")
    first, second = (security_id, new) if side == "from" else (new, security_id)
    if delisted:
        _delist(plan, first, start)
    _note_missing(plan, first, second)


def _described(line: Line, kept: list[Line], given: dict[str, str]) -> Line:
    """A code names one security, so the new one has only those that the other never had."""
    codes = {name: "" for name in CODES if any(each[name] == line[name] for each in kept)}
    return line | codes | {name: value for name, value in given.items() if value}


def _delist(plan: Plan, security_id: str, day: pd.Timestamp) -> None:
    rows = plan.edits["corporate_actions"]
    if not ((rows["security_id"] == security_id) & (rows["type"] == "delisting")).any():
        plan.edits.add("corporate_actions", [{"ex_date": day, "security_id": security_id, "type": "delisting"}])
        plan.notes.append(f"{plan.line(security_id)['name']} is delisted on {day:%Y-%m-%d}, at its last close.")


def _note_missing(plan: Plan, *security_ids: str) -> None:
    for name in ("prices", "shares"):
        has = set(plan.edits[name]["security_id"]).intersection(security_ids)
        for each in sorted(set(security_ids) - has if has else ()):
            plan.notes.append(f"{plan.line(each)['name']} has no {name} until you import some.")

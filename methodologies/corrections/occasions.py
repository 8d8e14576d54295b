"""What must have happened for a correction to act. An entry names one of these in `only_if` or `in_backtests`."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from methodologies.data.market import Market
from methodologies.definitions.dependencies import components_of, parent_universes
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import events_between, on_calendar
from methodologies.rules.selection.group_coverage import GroupCoverage
from methodologies.schedule.calendars import WEEKDAYS, estimated_days
from methodologies.schedule.closures import SAME_HOLIDAYS

_LONGEST_HOLIDAY = timedelta(14)


@dataclass(frozen=True)
class Scope:
    """Where a difference is: the securities that can be behind it, and the days on which its cause can lie."""

    definition: Definition
    market: Market
    securities: Collection[str]
    first: date
    last: date

    def described(self) -> pd.DataFrame:
        """Their rows of `securities`, oldest first."""
        rows = self.market.table("securities").sort_values("date", na_position="first", kind="stable")
        return rows[rows["security_id"].isin(self.securities)]

    def within(self, days: "pd.Series[pd.Timestamp]") -> "pd.Series[bool]":
        return days.between(pd.Timestamp(self.first), pd.Timestamp(self.last))


Occasion = Callable[[Scope], bool]


def spin_off_until(day: date) -> Occasion:
    return lambda scope: bool((_spin_offs(scope)["ex_date"] <= pd.Timestamp(day)).any())


def spun_off(scope: Scope) -> bool:
    rows = scope.market.table("corporate_actions", required=False)
    return bool((rows["new_security_id"].isin(scope.securities) & (rows["type"] == "spin_off")).any())


def _spin_offs(scope: Scope) -> pd.DataFrame:
    rows = scope.market.table("corporate_actions", required=False)
    rows = rows[rows["security_id"].isin(scope.securities) & scope.within(rows["ex_date"])]
    return rows[rows["type"] == "spin_off"]


def _list_changes(scope: Scope) -> list[tuple[set[str], set[str]]]:
    """For each new list of the parent, those of the securities and their spin-offs that leave, and all that join."""
    held, changes = {*scope.securities, *_spin_offs(scope)["new_security_id"]}, []
    rows = scope.market.table("memberships", required=False)
    for _, own in rows[rows["universe"].isin(parent_universes(scope.definition))].groupby("universe"):
        new = scope.within(own["date"])
        own = own[new | (own["date"] == own["date"][own["date"] < pd.Timestamp(scope.first)].max())]
        lists = (set(ids) for _, ids in own.groupby("date")["security_id"])
        changes += [((before - after) & held, after - before) for before, after in pairwise(lists)]
    return changes


def left_the_parent(scope: Scope) -> bool:
    return any(leavers for leavers, _ in _list_changes(scope))


def changed_listing(scope: Scope) -> bool:
    company = scope.market.latest_securities()["company_id"].to_dict()
    return any({*map(company.get, gone)} & {*map(company.get, new)} for gone, new in _list_changes(scope))


def changed_domicile(scope: Scope) -> bool:
    """Of any security, since one that is not held may join."""
    rows = scope.market.table("securities").sort_values("date", na_position="first", kind="stable")
    before = rows.groupby("security_id")["domicile"].shift()
    return bool((before.notna() & (before != rows["domicile"]) & scope.within(rows["date"])).any())


def company_moved(scope: Scope) -> bool:
    """A change of domicile, or a new list while some company has lines with different domiciles."""
    split = scope.market.latest_securities().groupby("company_id")["domicile"].nunique() > 1
    return changed_domicile(scope) or bool(split.any() and _list_changes(scope))


def index_holiday(scope: Scope) -> bool:
    weekdays, own = (scope.market.calendar(name).days for name in (WEEKDAYS, scope.definition.calendar))
    return bool(scope.within(pd.DatetimeIndex(np.setdiff1d(weekdays, own)).to_series()).any())


def review(scope: Scope) -> bool:
    events = events_between(scope.definition, scope.first, scope.last, scope.market.closures)
    return any(event.kind.only_removes for event in events)


def closed_on(*closures: tuple[str, date]) -> Occasion:
    """One of these days of an exchange, if it is the index's own or that of one of the securities."""

    def occurs(scope: Scope) -> bool:
        exchanges = {scope.definition.calendar, *scope.described()["exchange"]}
        return any(exchange in exchanges and scope.first <= day <= scope.last for exchange, day in closures)

    return occurs


def version_moved(scope: Scope) -> bool:
    return on_calendar(scope.definition, scope.market.closures) != scope.definition


def on_another_exchanges_calendar(scope: Scope) -> bool:
    return bool(scope.described()["exchange"].isin(SAME_HOLIDAYS).any())


def beyond_a_calendar(scope: Scope) -> bool:
    estimates = (estimated_days(each, scope.market.closures) for each in set(scope.described()["exchange"]))
    return any(each.known and not each.is_known(scope.first, scope.last) for each in estimates)


def never(scope: Scope) -> bool:
    return False


def starts_before(day: date) -> Occasion:
    return lambda scope: scope.first < day


def starts_before_launch(scope: Scope) -> bool:
    return scope.first < (scope.definition.launch_date or date.max)


def covers_base_date(scope: Scope) -> bool:
    days = (scope.definition.base_date, scope.definition.first_value_date)
    return any(day and scope.first <= day <= scope.last + _LONGEST_HOLIDAY for day in days)


def assumes_data(scope: Scope) -> bool:
    """By the reference date, which can lie up to a year before the first day."""
    backward = scope.definition.backward_assumption
    return backward is not None and scope.first - timedelta(366) < backward.live_from


def has_optional_rates(scope: Scope) -> bool:
    rates = scope.market.table("fx", required=False)
    return bool(rates["currency"].isin(scope.definition.optional_currencies or ()).any())


def selects_by_region(scope: Scope) -> bool:
    rules = (rule for version in scope.definition.versions for rule in version.rules)
    return bool(components_of(scope.definition)) or any(isinstance(r, GroupCoverage) and r.within for r in rules)

"""What happens to holdings between one close and the next open."""

from bisect import bisect_left
from typing import Any

import numpy as np

from methodologies.levels.actions import Action
from methodologies.levels.book import Book, Change, copied, float_shares, joined, local_values, picked
from methodologies.levels.entrants import listed_entrants
from methodologies.levels.fx import Rates
from methodologies.levels.joiners import moving_in, new_listing
from methodologies.levels.period import Period
from methodologies.levels.timeline import NEVER, Flags, Ints, locate, to_date
from methodologies.phrases import number


class Opening:
    """The events of day `t`, applied to a copy of the previous close's book and valued at its prices.

    A pending basket does not `follow_lists`, because it may be drawn from a list that is not yet in force. It does
    follow changes of listing and domicile.
    """

    def __init__(self, period: Period, book: Book, t: int, *, follow_lists: bool = True) -> None:
        self.period, self.book, self.t = period, copied(book), t
        self.changes: list[Change] = []
        self._day = int(period.days[t])
        self._actions = period.actions.get(t, [])
        self._is_pending = not follow_lists
        self._new_list = follow_lists and t in period.list_changes
        # These join at prices that are already adjusted for the day's actions.
        self._entered: set[int] = set()

    def run(self) -> "Opening":
        self.change_constituents()
        for action in (each for each in self._actions if each.column not in self._entered):
            if action.kind in ("split", "special_dividend", "rights") and (at := self._held(action)) is not None:
                self._adjust(action, self.book[at])
        self._follow_shares()
        if self._new_list:
            self._follow_list()
        # Last, so that the child's shares match the parent's as they stand for the day.
        for action in self._actions:
            if action.kind == "spin_off" and (at := self._held(action)) is not None:
                self._spin_off(action, at)
        return self

    def change_constituents(self) -> None:
        self.follow_listings()
        self.remove_leavers()
        self.follow_domiciles()

    def follow_listings(self) -> None:
        """A new line that is held already takes nothing over, and nor does one whose old line leaves at zero."""
        changes = self.period.listing_changes.get(self.t, [])
        for new in dict.fromkeys(change.new for change in changes):
            leaving = np.isin(self.book["column"], [change.old for change in changes if change.new == new])
            if (leaving := leaving & (self.book["price"] > 0)).any() and new not in self.book["column"]:
                old = self.book["column"][leaving]
                if self._moves_out(old, new):
                    self.remove("domicile_exit", leaving)
                    continue
                line = new_listing(self.period, picked(self.book, leaving), new, self.t)
                # The new line comes first, so that the divisor log never passes through an empty index.
                self._add("new_listing", line)
                self.remove("old_listing", np.isin(self.book["column"], old))

    def _moves_out(self, old: Ints, new: int) -> bool:
        """Whether a company leaves the index's countries with its change of listing."""
        was, now = self.period.has_eligible_domicile(np.append(old, new), self.t)
        return bool(was[:-1].any() and not now[-1])

    def follow_domiciles(self) -> None:
        if self.t in self.period.domicile_changes:
            was, now = self.period.has_eligible_domicile(self.book["column"], self.t)
            self.remove("domicile_exit", was & ~now)
            self._add("domicile_entry", moving_in(self.period, self.book, self.t))

    def _add(self, cause: str, lines: Book) -> None:
        if len(lines):
            self.book, price = joined(self.book, lines), lines["price"]
            self.changes.append(Change(cause, lines["column"], local_values(lines), price, price))
            self._entered.update(lines["column"].tolist())

    def remove_leavers(self) -> None:
        period = self.period
        for action in self._actions:
            if action.kind == "delisting" and self._held(action) is not None:
                self.remove("delisting", self.book["column"] == action.column)
        if period.treatment.spin_offs == "first_day" and self.book["provisional"].any():
            leaving = self._traded_spin_offs()
            if period.treatment.is_universe:
                leaving &= ~self._listed(self._day)
            self.remove("spin_off_exit", leaving)
        if self._new_list and period.treatment.follows_deletions:
            was, now = (
                period.lists.which(self.book["column"], int(day)) for day in period.days[self.t - 1 : self.t + 1]
            )
            # A security that moves between components' parents joins the new component only at a reconstitution.
            moves_out = period.treatment.is_composite and self.t - 1 not in period.resets
            deleted = (was >= 0) & ((now != was) if moves_out else (now < 0))
            self.remove("deletion", deleted & (self.book["provisional"] == 0))

    def remove(self, cause: str, leaving: Flags) -> None:
        if leaving.any():
            lines = picked(self.book, leaving)
            self.changes.append(Change(cause, lines["column"], -local_values(lines), lines["price"], lines["price"]))
            self.book = picked(self.book, ~leaving)

    def _listed(self, day: int) -> Flags:
        return locate(self.period.lists.on(day).columns, self.book["column"])[1]

    def _traded_spin_offs(self) -> Flags:
        traded: Flags = (self.book["provisional"] == 1) & (self.book["priced"] >= self.book["spun_off"])
        return traded

    def _held(self, action: Action) -> int | None:
        # `searchsorted` would first copy the whole column out of its records.
        columns = self.book["column"]
        at = bisect_left(columns, action.column)
        if at == len(columns) or columns[at] != action.column:
            return None
        if action.conflict:
            raise self.period.refusal(action, self.t, f"conflicts with {action.conflict}")
        return at

    def _note(self, cause: str, column: int, value: float, old: float, new: float) -> None:
        self.changes.append(Change(cause, np.array([column]), np.array([value]), np.array([old]), np.array([new])))

    def _adjust(self, action: Action, line: Any) -> None:
        close, held = float(line["price"]), float(line["index_shares"])
        if action.kind == "split":
            price, issued, growth, value = close / action.ratio, action.ratio, action.ratio, 0.0
        elif action.kind == "special_dividend":
            if action.amount >= close:
                cause = f"is {number(action.amount)}, which is not below the previous close of {number(close)}"
                raise self.period.refusal(action, self.t, cause)
            price, issued, growth, value = close - action.amount, 1.0, 1.0, -action.amount * held
        elif action.in_the_money and close > 0:
            price, issued = (close + action.ratio * action.price) / (1 + action.ratio), 1 + action.ratio
            subscribed = action.ratio * action.price * held
            growth, value = (issued, subscribed) if self.period.treatment.follows_float else (close / price, 0.0)
        else:
            return
        line["price"], line["priced"] = price, max(line["priced"], action.day - 1)
        line["shares"] *= issued
        line["index_shares"] *= growth
        self._note(action.kind, action.column, value, close, price)

    def _follow_shares(self) -> None:
        book, due = self.book, self._traded_spin_offs()
        if due.any():
            book["provisional"][due] = 0
            members = self.period.lists.on(self._day)
            on_list, listed = locate(members.columns, book["column"][due])
            book["factor"][np.flatnonzero(due)[listed]] = members.factor[on_list]
            if self.period.treatment.is_universe:
                book["spun_off"][due] = NEVER
        if self.t in self.period.share_changes:
            due[locate(book["column"], self.period.share_changes[self.t])[0]] = True
        at = np.flatnonzero(due & (book["provisional"] == 0))
        if len(at):
            shares, iwf = self.period.arrays.shares(book["column"][at], self._day)
            known = ~np.isnan(shares)
            book["shares"][at[known]], book["iwf"][at[known]] = shares[known], iwf[known]
            self._refloat("shares", at)

    def _refloat(self, cause: str, at: Ints) -> None:
        if not self.period.treatment.follows_float:
            return
        lines = picked(self.book, at)
        old, new = lines["index_shares"], float_shares(lines) * lines["awf"]
        # A row that only repeats what a split did may differ from it in the last digit.
        moved = np.abs(new - old) > 1e-14 * old
        if moved.any():
            self.book["index_shares"][at[moved]] = new[moved]
            value = (new - old) * lines["price"]
            self.changes.append(Change(cause, lines["column"][moved], value[moved], old[moved], new[moved]))

    def _follow_list(self) -> None:
        members = self.period.lists.on(self._day)
        on_list, listed = locate(members.columns, self.book["column"])
        settled = self.book["provisional"][listed] == 0
        at = np.flatnonzero(listed)[settled]
        self.book["factor"][at] = members.factor[on_list[settled]]
        self._refloat("factor", at)
        if self.period.treatment.is_universe:
            held, spin_offs = self.book["column"], (each for each in self._actions if each.kind == "spin_off")
            children = [each.child for each in spin_offs if each.column in held or each.column in members.columns]
            held = np.sort(np.append(held, np.array(children, dtype=np.int64)))
            self._add("addition", listed_entrants(self.period, held, self.t - 1, self.t))

    def _spin_off(self, action: Action, at: int) -> None:
        if not action.child_id:
            raise self.period.refusal(action, self.t, "has no child: new_security_id is blank")
        if action.child < 0:
            raise self.period.refusal(
                action, self.t, f"names the child {action.child_id!r}, which is not in securities"
            )
        if to_date(action.day) <= self.period.treatment.spin_offs_join_after and self._absorb(action, self.book[at]):
            return
        if action.child in self.book["column"] and self._is_pending:
            # The rebalance chose it while it traded when issued. Shares that would leave after a day need not join.
            if self.period.treatment.spin_offs != "first_day":
                given = action.ratio * float(self.book["index_shares"][at])
                self.book["index_shares"][self.book["column"] == action.child] += given
                self._note("spin_off", action.child, 0.0, 0.0, given)
            return
        if action.child in self.book["column"]:
            cause = f"gives shares of {action.child_id}, which the index already holds on {to_date(action.day)}"
            raise self.period.refusal(action, self.t, f"{cause}; record it as a special dividend")
        child = picked(self.book, [at])
        child["column"], child["price"], child["priced"] = action.child, 0.0, action.day - 1
        child["spun_off"], child["provisional"] = action.day, 1
        child["shares"] *= action.ratio
        child["index_shares"] *= action.ratio
        self.book = joined(self.book, child)
        self._note("spin_off", action.child, 0.0, 0.0, float(child["index_shares"][0]))

    def _absorb(self, action: Action, line: Any) -> bool:
        """The parent's price falls by the child's value, and its index shares rise to keep its weight.

        The child is valued at its last close before the ex-date, or else at that day's. False if it has neither.
        """
        period, columns = self.period, np.array([action.child, action.column])
        closes, traded = period.arrays.last_closes(columns[:1], period.days[self.t - 1 : self.t + 1])
        if not (known := traded[:, 0] != NEVER).any():
            return False
        child_fx, parent_fx = Rates(period, period.treatment.currency, strict=False).on(columns, self.t - 1, self.t)
        close, value = float(line["price"]), float(action.ratio * closes[known, 0][0] * child_fx / parent_fx)
        if value >= close:
            cause = f"is worth {number(value)} a share, which is not below the previous close of {number(close)}"
            raise period.refusal(action, self.t, cause)
        line["price"], line["priced"] = close - value, max(line["priced"], action.day - 1)
        for name in ("index_shares", "awf"):
            line[name] *= close / (close - value)
        self._note("spin_off_adjustment", action.column, 0.0, close, close - value)
        return True

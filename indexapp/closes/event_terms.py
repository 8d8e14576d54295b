"""A pro-forma's corporate events by their terms, which stay the same while prices move.

The engine words an event by what it does to the previous close, and that is different every day until the ex-date.
"""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from methodologies import Definition, Market
from methodologies.host import divisor_sentence as sentence
from methodologies.host import number

_WITHOUT_TERMS = {
    "spin_off_exit": "leaves after its first day of trading as a spin-off.",
    "delisting": "is delisted, and leaves.",
    "deletion": "is deleted from the universe, and leaves.",
    "old_listing": "gives way to another listing of its company, and leaves.",
    "new_listing": "takes the place of another listing of its company, and joins.",
    "domicile_exit": "moves its domicile out of the index's countries, and leaves.",
    "domicile_entry": "moves its domicile into the index's countries, and joins.",
    "spin_off_adjustment": "spins off a company that does not join, and keeps its weight.",
}
_ACTIONS = ("split", "special_dividend", "rights", "spin_off")


def _pattern(cause: str) -> re.Pattern[str]:
    """What reads the engine's sentence for that cause back."""
    text = re.escape(sentence(cause, "ID", 111, 222)).replace("ID", "(?P<id>.+)")
    text = text.replace("111", r"(?P<old>\S+)").replace("222", r"(?P<new>\S+)")
    return re.compile(rf"(?P<day>\d{{4}}-\d\d-\d\d): {text}", re.DOTALL)


_PATTERNS = {cause: _pattern(cause) for cause in (*_ACTIONS, *_WITHOUT_TERMS, "shares", "factor")}


class Terms(NamedTuple):
    day: date
    security_id: str
    words: str

    def told_of(self, name: str) -> str:
        return f"{self.day}: {name} {self.words}"

    def __str__(self) -> str:
        return self.told_of(self.security_id)


class _Applied(NamedTuple):
    cause: str
    day: date
    security_id: str
    old: float
    new: float


def _read(event: str) -> _Applied | None:
    for cause, pattern in _PATTERNS.items():
        if found := pattern.fullmatch(event):
            old, new = (float(found.groupdict().get(name, "nan").replace(",", "")) for name in ("old", "new"))
            return _Applied(cause, date.fromisoformat(found["day"]), found["id"], old, new)
    return None


def _miss(event: _Applied, action: Any) -> float:
    """How far the action's terms are from explaining the event's adjusted close, as a fraction of the close."""
    if event.cause == "spin_off" or not event.old:
        return 0.0
    if event.cause == "rights":
        expected = (event.old + action.ratio * action.price) / (1 + action.ratio)
    else:
        expected = event.old / action.ratio if event.cause == "split" else event.old - action.amount
    return float(abs(expected - event.new) / max(event.old, event.new))


@dataclass(frozen=True)
class EventTerms:
    """Reads the sentences of `adjusted_proforma` against the corporate actions as they stand."""

    definition: Definition
    market: Market
    priced_until: date

    def of(self, event: str) -> Terms:
        """For an event that has just been applied."""
        applied = _read(event)
        if applied is None:
            raise ValueError(f"No terms are known for the event {event!r}.")
        return Terms(applied.day, applied.security_id, self._words(applied, event))

    def of_stored(self, event: str, current: list[str]) -> str:
        """Release 0.1.0 stored the engine's sentences. One that today's terms explain counts as those terms."""
        applied = _read(event)
        if applied is None:
            return event
        if applied.cause in _ACTIONS:
            action = self._action(applied)
            # A spin-off's sentence has no price, so with the same terms it is the same sentence.
            if (
                action is None
                or _miss(applied, action) > 1e-8
                or (applied.cause == "spin_off" and event not in current)
            ):
                return event
        return str(self.of(event))

    def _action(self, event: _Applied) -> Any:
        """An ex-date on a holiday counts on the next business day. One security can pay two dividends on a day."""
        rows = self.market.table("corporate_actions", required=False)
        subject = rows["new_security_id" if event.cause == "spin_off" else "security_id"]
        after, until = map(pd.Timestamp, (self.market.calendar(self.definition.calendar).before(event.day), event.day))
        rows = rows[rows["ex_date"].between(after, until, inclusive="right") & (rows["type"] == event.cause)]
        own = rows[subject[rows.index] == event.security_id]
        return min(own.itertuples(), key=lambda action: _miss(event, action), default=None)

    def _words(self, event: _Applied, text: str) -> str:
        if event.cause in _WITHOUT_TERMS:
            return _WITHOUT_TERMS[event.cause]
        if event.cause not in _ACTIONS:
            return text.removeprefix(f"{event.day}: {event.security_id} ")
        action = self._action(event)
        match event.cause:
            case "split":
                return f"splits, {number(action.ratio)} for 1."
            case "special_dividend":
                return f"pays a special dividend of {number(action.amount)} a share."
            case "spin_off":
                return f"is spun off, {number(action.ratio)} for each share of its parent, and joins at zero."
        offer = f"offers rights to {number(action.ratio)} new shares for each at {number(action.price)}"
        # With fixed shares, the last close before the ex-date decides the new index shares.
        is_final = self.market.calendar(self.definition.calendar).before(event.day) <= self.priced_until
        if self.definition.shares == "fixed" and is_final:
            return f"{offer}, on a previous close of {number(event.old)}."
        return f"{offer}."

"""What an exception of each kind may say, checked and put into words."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.names import parameter_name
from indexapp.indices.catalogue import definition_of
from indexapp.indices.installation import installation
from indexapp.indices.schedule import business_days
from indexapp.rebalances.inputs import DATES, event_record, recorded_event
from indexapp.rebalances.models import CommitteeException, Rebalance
from methodologies import Definition, Event, with_overrides
from methodologies.host import did_you_mean, number, on_calendar

Kind = CommitteeException.Kind


class Terms(NamedTuple):
    subject: str
    value: str | list[str]
    was: str
    wording: str


def _parameters(definition: Definition, event: Event) -> Iterator[tuple[str, str, Any]]:
    """Path, label and value of each figure in the event's rules, and of each list that they say may be relaxed."""
    rules = on_calendar(definition, installation().closures).version_on(event.effective_date).rules_for(event)
    offered = {path for rule in rules for path in getattr(rule, "relax", ())}

    def found(path: str, value: Any) -> Iterator[tuple[str, Any]]:
        if path in offered or (isinstance(value, int | float) and not isinstance(value, bool)):
            yield path, value
        elif isinstance(value, dict | list):
            for key, each in value.items() if isinstance(value, dict) else enumerate(value):
                yield from found(f"{path}.{key}", each)

    for rule in rules:
        for path, value in found(rule.id, rule.model_dump(mode="json")):
            name = parameter_name(path.partition(".")[2])
            yield path, f"{rule.title}, {name[:1].lower() if name[1:2].islower() else name[:1]}{name[1:]}", value


def _shown(value: Any) -> str:
    return ", ".join(value) or "none" if isinstance(value, list) else "none" if value is None else number(value)


def relaxable(definition: Definition, event: Event) -> dict[str, str]:
    """By `RULE.PARAM` path, a label with the present value."""
    return {path: f"{label}: {_shown(value)}" for path, label, value in _parameters(definition, event)}


def _kept(rebalance: Rebalance, kind: str, text: str) -> Terms:
    if rebalance.run is None:
        raise Refused("A security can be kept in or out once the rebalance has a result.")
    lines = rebalance.run.line_table()
    for column in ("security_id", "ticker", "name"):
        found = (
            lines[lines[column].str.lower() == text.lower()]
            if column != "security_id"
            else lines[lines[column] == text]
        )
        if len(found) == 1:
            side = "in" if kind == Kind.KEEP_IN else "out of"
            return Terms(found["security_id"].iloc[0], "", "", f"{found['name'].iloc[0]} is kept {side} the index.")
    raise InvalidInput(f"No one security of this universe has the id, ticker or name {text!r}.")


def _relaxed(rebalance: Rebalance, path: str, text: str) -> Terms:
    definition = on_calendar(definition_of(rebalance.index_id), installation().closures)
    known = {each: (label, value) for each, label, value in _parameters(definition, rebalance.event)}
    if path not in known or not text:
        raise InvalidInput(f"Give one of this event's parameters and a new value.{did_you_mean(path, known)}")
    label, was = known[path]
    value = [each.strip() for each in text.split(",")] if isinstance(was, list) else text
    with_overrides(definition, {path: value}, rebalance.effective_date)
    return Terms(path, value, _shown(was), f"{label} is {text} instead of {_shown(was)}.")


def _moved(rebalance: Rebalance, name: str, value: str) -> Terms:
    if rebalance.is_removal:
        raise InvalidInput(
            "A removal's dates cannot be moved, because its decision, its price and its bar rest on them. "
            "Withdraw it, and propose it for the other day."
        )
    if name not in DATES:
        raise InvalidInput("The reference_date, price_date or effective_date can be moved.")
    try:
        day = date.fromisoformat(value)
    except ValueError:
        raise InvalidInput(f"{value!r} is not a date written as YYYY-MM-DD.") from None
    if not business_days(definition_of(rebalance.index_id).calendar).is_open(day):
        raise InvalidInput(f"{day} is not a business day of the {rebalance.index_name}.")
    recorded_event(event_record(rebalance.event) | {name: value})
    was = str(getattr(rebalance, name))
    return Terms(name, str(day), was, f"The {name.replace('_', ' ')} moves from {was} to {day}.")


def terms_of(rebalance: Rebalance, kind: str, subject: str, value: str) -> Terms:
    if kind in (Kind.RELAX, Kind.MOVE):
        return (_relaxed if kind == Kind.RELAX else _moved)(rebalance, subject, value)
    return _kept(rebalance, kind, subject)

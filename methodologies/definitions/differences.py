"""What differs between two versions of a methodology, in plain sentences."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, Literal, NamedTuple

from methodologies.definitions.schema import Definition, Version
from methodologies.phrases import listing, number
from methodologies.rules.base import Rule
from methodologies.rules.weighting.limit_terms import GroupLimits
from methodologies.schedule.events import ScheduleEntry

_Part = Literal["rule", "schedule", "name"]


class Difference(NamedTuple):
    """`parameter` is a path as overrides write it, or blank for a whole item. A side with nothing is blank."""

    part: _Part
    id: str
    title: str
    change: Literal["added", "removed", "changed"]
    parameter: str
    before: str
    after: str
    sentence: str


def version_differences(definition: Definition, a: Version | date, b: Version | date) -> list[Difference]:
    """From `a` to `b`: the name, then the rules, then the schedule. A date stands for the version in force on it."""
    old, new = (each if isinstance(each, Version) else definition.version_on(each) for each in (a, b))
    days = [(each.effective or date.min) if isinstance(each, Version) else each for each in (a, b)]
    was, now = map(definition.name_on, days)
    renamed = Difference(
        "name", definition.id, "Name", "changed", "", was, now, f"The name changes from {was} to {now}."
    )
    return [
        *([renamed] if was != now else []),
        *_compared("rule", {rule.id: rule for rule in old.rules}, {rule.id: rule for rule in new.rules}),
        *_compared(
            "schedule", {entry.id: entry for entry in old.schedule}, {entry.id: entry for entry in new.schedule}
        ),
    ]


def _compared(
    part: _Part, old: Mapping[str, Rule | ScheduleEntry], new: Mapping[str, Rule | ScheduleEntry]
) -> Iterator[Difference]:
    shared = [[name for name in side if name in old and name in new] for side in (old, new)]
    if part == "rule" and shared[0] != shared[1]:
        was, now = map(listing, shared)
        yield Difference(part, "", "Order", "changed", "", was, now, f"The rules run in the order {now}, not {was}.")
    for name, item in {**old, **new}.items():
        title = item.title if isinstance(item, Rule) else f"{item.kind.label.capitalize()} ({name})"
        was, now = (side[name].describe() if name in side else "" for side in (old, new))
        if name not in old:
            yield Difference(part, name, title, "added", "", "", now, f"{title} is added. {now}")
        elif name not in new:
            yield Difference(part, name, title, "removed", "", was, "", f"{title} is removed. It read: {was}")
        elif type(old[name]) is not type(item):
            yield Difference(
                part, name, title, "changed", "", was, now, f"{title} is replaced. Before: {was} After: {now}"
            )
        else:
            before, after = _parameters(old[name]), _parameters(item)
            for path in {**before, **after}:
                if (was := before.get(path, "")) != (now := after.get(path, "")):
                    yield Difference(part, name, title, "changed", path, was, now, _sentence(title, path, was, now))


def _sentence(title: str, path: str, was: str, now: str) -> str:
    subject = f"{title}: {path.replace('_', ' ').replace('.', ', ')}"
    if was and now:
        return f'{subject} changes from "{was}" to "{now}".'
    return f'{subject} is added, as "{now}".' if now else f'{subject}, which was "{was}", is removed.'


def _parameters(item: Rule | ScheduleEntry) -> dict[str, str]:
    def flat(path: str, value: Any) -> Iterator[tuple[str, str]]:
        if isinstance(value, dict):
            for key, each in value.items():
                yield from flat(f"{path}.{key}", each)
        else:
            yield path, _text(value)

    return dict(pair for name, value in item for pair in flat(name, value))


def _text(value: Any) -> str:
    # Its sentence needs the name of what is grouped, which only its rule has.
    if hasattr(value, "describe") and not isinstance(value, GroupLimits):
        return str(value.describe())
    if hasattr(value, "model_dump"):
        return ", ".join(f"{name.replace('_', ' ')} {_text(each)}" for name, each in value if _text(each))
    if isinstance(value, dict):
        return ", ".join(f"{name} {_text(each)}" for name, each in value.items())
    if isinstance(value, tuple):
        return listing(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else number(value) if isinstance(value, float) else str(value)

"""An index's rules as the sentences of its methodology, with names in place of ids."""

from collections.abc import Iterator, Mapping

from indexapp.core.names import exchange_name, with_names
from indexapp.indices.catalogue import index_name
from methodologies import Definition
from methodologies.host import WEEKDAYS, Rule, ScheduleEntry, listing, number

_SHARES = {
    "fixed": "Between rebalances the index keeps its index shares, which change only for corporate actions.",
    "float": "Between rebalances the index shares follow each security's shares outstanding and free float.",
}
_SPIN_OFFS = {
    "first_day": "its first day of trading",
    "next_rebalance": "the next rebalance",
    "next_reconstitution": "the next reconstitution",
}


def rule_sentence(item: Rule | ScheduleEntry, titles: Mapping[str, str]) -> str:
    """`titles` are those of the version's rules, by id."""
    # An id that is a plain word may be in the sentence as that word.
    names = {name: title for name, title in titles.items() if "-" in name or title == name.upper()}
    if isinstance(item, Rule):
        return with_names(item.describe(), names | {each: index_name(each) for each in item.rests_on()})
    only = f" It runs only {listing(titles.get(name, name) for name in item.rules)}." if item.rules else ""
    return with_names(item.describe(), names) + only


def calculation_sentences(index: Definition) -> Iterator[str]:
    """What the settings say, which hold for every version."""
    days = "weekday" if index.calendar == WEEKDAYS else f"business day ({exchange_name(index.calendar)})"
    yield f"The index is calculated in {listing(index.currencies)} on each {days}."
    yield f"Its base value is {number(index.base_value)} on {index.base_date}."
    yield _SHARES[index.shares]
    since = f" after {index.spin_offs_join_after}" if index.spin_offs_join_after else ""
    yield f"A company that is spun off from a constituent{since} stays until {_SPIN_OFFS[index.spin_offs]}."
    when = "at the next rebalance" if index.parent_deletions == "next_rebalance" else "at the same time"
    yield f"A constituent that the parent drops leaves the index {when}."

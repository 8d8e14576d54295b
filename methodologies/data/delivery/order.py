"""The order in which a delivery's files are matched, so that it does not matter in which they were given."""

from collections.abc import Callable, Mapping

import pandas as pd

from methodologies.data.cells import distinct
from methodologies.data.delivery.master import Master
from methodologies.data.delivery.matching import is_delisting
from methodologies.data.delivery.outcome import FileOutcome
from methodologies.data.identifiers.tickers import letters, listing_of
from methodologies.data.reading.headers import IDENTIFIERS


def after_their_securities(
    outcomes: list[FileOutcome], shared: Mapping[str, str], master: Callable[[], Master]
) -> list[FileOutcome]:
    """A list with an option that names a security which only a later list brings is taken after that one."""
    ordered = list(outcomes)
    brought = {id(each): _identifiers(each) for each in outcomes}
    for outcome in outcomes:
        options = ((*each.partition("."), answer) for each, answer in outcome.reading.answers.items())
        answers = [*shared.items(), *((key, answer) for kind, _, key, answer in options if kind == "company")]
        own = brought[id(outcome)]
        wanted = {
            _plain(answer) for key, answer in answers if _plain(key) in own and not master().chosen(answer, None)[0]
        }
        places = (at for at, each in enumerate(ordered) if (wanted - own) & brought[id(each)])
        here = next(at for at, each in enumerate(ordered) if each is outcome)
        if (there := next(places, 0)) > here:
            ordered.insert(there, ordered.pop(here))
    return ordered


def periods_first(outcomes: list[FileOutcome]) -> list[FileOutcome]:
    """Delistings and lists tell whose a reused ticker was, so they are matched before the rows that need to know."""

    def rank(outcome: FileOutcome) -> int:
        for part in outcome.parts:
            acts = part.dataset.name == "corporate_actions" and "type" in part.raw
            if part.dataset.name == "securities" or (acts and is_delisting(part.raw).any()):
                return 0
        return 1 if any(part.dataset.name == "memberships" for part in outcome.parts) else 2

    return sorted(outcomes, key=rank)


def _identifiers(outcome: FileOutcome) -> set[str]:
    tables: list[pd.DataFrame] = [part.raw for part in outcome.parts if part.dataset.name == "securities"]
    columns = (raw[name] for raw in tables for name in IDENTIFIERS if name in raw)
    return {_plain(each) for cells in columns for each in distinct(cells)[1].tolist()} - {""}


def _plain(identifier: str) -> str:
    return letters(listing_of(identifier).ticker)

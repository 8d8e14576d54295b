"""Running an event's rules only to learn whether they can run. Nothing else knows all that the rules demand."""

from dataclasses import dataclass

from methodologies.data.market import Market
from methodologies.definitions.dependencies import rested_on, upstream_event
from methodologies.definitions.exchange import definition_hash
from methodologies.definitions.schema import Definition
from methodologies.engine.rebalance import rebalance
from methodologies.errors import CalculationError, MethodologyError
from methodologies.phrases import counted, listing
from methodologies.quality.needs import needs_of
from methodologies.quality.wording import with_rule_titles
from methodologies.rules.upstream import Upstream
from methodologies.schedule.events import Event


@dataclass(frozen=True)
class Trial:
    """With no `result`, it has the `error`, or else the names of the indices that it rests on and that `failed`."""

    result: Upstream | None = None
    error: str = ""
    failed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        """Its weight in the market's memory."""
        return len(self.result) if self.result else 0


def trial(definition: Definition, market: Market, event: Event) -> Trial:
    """As the index's first rebalance: with no current constituents, removals or exceptions."""
    others = [rested_on(definition, name) for name in needs_of(definition, event).indices]
    theirs = [trial(other, market, upstream_event(other, event, definition, market.closures)) for other in others]
    if failed := tuple(other.name for other, each in zip(others, theirs, strict=True) if each.result is None):
        return Trial(failed=failed)
    upstream = {each.result.index_id: each.result for each in theirs if each.result}
    key = ("trial", *map(definition_hash, (definition, *others)), event, *(each.hash for each in upstream.values()))
    return market.remember(key, lambda: _run(definition, market, event, upstream))


def _run(definition: Definition, market: Market, event: Event, upstream: dict[str, Upstream]) -> Trial:
    try:
        result = rebalance(definition, market, event, upstream=upstream)
    except MethodologyError as error:
        return Trial(error=_undecided(error) + with_rule_titles(str(error), definition, event))
    except (ArithmeticError, LookupError, TypeError, ValueError):
        # A fault in one rule must not stop the checks of everything else.
        return Trial(error="Its calculation meets an unexpected error. Prepare the rebalance to get the job's log.")
    warnings = tuple(notice.text for notice in result.notices if notice.level == "warning")
    return Trial(Upstream.slim(result), warnings=warnings)


def _undecided(error: MethodologyError) -> str:
    """The judgements that no candidate has been given, which leave the rules nobody to choose."""
    unjudged = [
        f"{each['title']} ({counted(len(each['candidates']), 'candidate')})"
        for each in (error.judgements if isinstance(error, CalculationError) else ())
        if each["required"] and each["candidates"] and all(company["undecided"] for company in each["candidates"])
    ]
    return f"The committee has yet to decide {listing(unjudged)}. " if unjudged else ""

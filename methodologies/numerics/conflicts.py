"""Of limits that cannot be met together, the few that are to blame."""

from collections.abc import Sequence
from itertools import chain, combinations, islice

from methodologies.numerics.constraints import AT_LIMIT
from methodologies.numerics.quadratic import Limit, feasible_weights

# Counts and not seconds, so that the answer is the same on every machine.
_MOST_SETS, _MOST_SOLVES = 200_000, 150


def smallest_conflict(limits: Sequence[Limit], count: int) -> list[Limit]:
    """Limits that no `count` weights can keep together, although they can without any one of them.

    Halving (Junker's QuickXplain) finds one such set. Smaller sets are then tried in order of size, up to a fixed
    amount of work that only a conflict among many limits reaches.
    """
    kept_together: list[frozenset[int]] = []
    solves = 0

    def conflict(places: Sequence[int]) -> bool:
        nonlocal solves
        if any(each.issuperset(places) for each in kept_together):
            return False
        solves += 1
        if (weights := feasible_weights([limits[at] for at in places], count)) is not None:
            kept = (at for at, each in enumerate(limits) if each.slack(weights) >= -AT_LIMIT / count)
            kept_together.append(frozenset([*places, *kept]))
        return weights is None

    def needed(given: list[int], candidates: list[int]) -> list[int]:
        if given and conflict(given):
            return []
        if len(candidates) == 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = needed(given + first, second)
        return needed(given + of_second, first) + of_second

    found = needed([], list(range(len(limits))))
    smaller, most = (combinations(range(len(limits)), size) for size in range(1, len(found))), solves + _MOST_SOLVES
    for places in islice(chain.from_iterable(smaller), _MOST_SETS):
        if conflict(places):
            return [limits[at] for at in places]
        if solves >= most:
            break
    return [limits[at] for at in found]

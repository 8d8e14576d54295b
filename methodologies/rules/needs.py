"""What a security would need in order to pass a rule, with everything else as it is."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.arrays import rows_of
from methodologies.numerics.buffers import pick
from methodologies.numerics.constraints import Floats
from methodologies.numerics.coverage import select_to_coverage
from methodologies.phrases import listing, number


def failing(found: pd.DataFrame, *outcomes: str) -> Iterator[Any]:
    """The verdicts with one of those outcomes."""
    return rows_of(found[found["outcome"].isin(outcomes)])


def score_to_clear(ordered: Floats, worst_pct: float, *, counted: bool = True) -> float:
    """The lowest score that takes a company out of the worst share; NaN if none does.

    `ordered` has its peers' scores from the lowest, and its own too if it is `counted` among them.
    """
    total = len(ordered) + (not counted)
    worst = int((np.arange(1, total + 1) * 100 <= worst_pct * total).sum())
    return float(ordered[worst - (not counted)]) if worst < total else np.nan


def coverage_needs(rows: pd.DataFrame, limits: tuple[float, float, float], title: str) -> dict[str, str]:
    """`rows` has one group's ranked lines, with `rank`, `passed`, `share`, `value`, `current` and `company`.

    Each answer is the lowest value from which every higher one is selected too.
    """
    ranked = rows.drop_duplicates("rank").sort_values("rank")
    share, value, current = (ranked[name].to_numpy() for name in ("share", "value", "current"))
    company = pd.factorize(ranked["company"], sort=True)[0]
    # The company that completes the core: a place above it is certain.
    edge = int((np.cumsum(share) < limits[0] - 1e-9).sum())
    sentences, ranks = {}, ranked["rank"].tolist()
    for at in np.flatnonzero(~ranked["passed"].to_numpy(bool)).tolist():
        others, answer = np.delete(np.arange(len(share)), at), ""
        wins_tie = (share > share[at]) | ((share == share[at]) & (company < company[at]))
        for level in np.unique(value[min(edge, at) : at + 1])[::-1]:
            above = int((value[others] > level).sum())
            tied = int(((value == level) & wins_tie).sum())
            taken = [_is_selected(share, current, others, at, place, limits) for place in sorted({above, above + tied})]
            if taken[0]:
                answer = f"{'of' if taken[-1] else 'above'} {number(level)}"
            if not all(taken):
                break
        if answer:
            sentences[ranks[at]] = f"Needs {title} {answer}; has {number(value[at])}."
    return {str(name): sentences[rank] for name, rank in rows["rank"].items() if rank in sentences}


def _is_selected(
    share: Floats, current: Any, others: Any, at: int, place: int, limits: tuple[float, float, float]
) -> bool:
    """With the company `at` moved to that place among the others."""
    order = np.concatenate([others[:place], [at], others[place:]])
    return bool(select_to_coverage(share[order], current[order], *limits).step[place] > 0)


def ranking_needs(rows: pd.DataFrame, beyond: str) -> dict[str, str]:
    """`rows` has one group's ranked verdicts. `beyond` is `above` or `below`, whichever ranks higher."""
    ranked: list[Any] = list(rows.sort_values("rank").itertuples())
    places = tuple(int(getattr(ranked[0], name)) for name in ("target", "automatic", "buffer"))
    # Ranks past the target and the buffer are all alike, so their answer is worked out once.
    current = np.array([each.current for each in ranked[: max(places) + 1]], dtype=bool)
    last_ranks: dict[tuple[int, bool], int] = {}
    sentences = {}
    for verdict in failing(rows, "displaced", "not_reached"):
        key = (min(int(verdict.rank), len(current)) - 1, bool(verdict.current))
        if key not in last_ranks:
            last_ranks[key] = _last_rank_taken(np.delete(current, key[0]), key[1], places)
        if rank := last_ranks[key]:
            rival = ranked[rank - 1]
            tiers = [] if getattr(rival, "tiers", ()) == getattr(verdict, "tiers", ()) else rival.tiers
            wanted = [f"{title} of {number(tier)}" for title, tier in tiers]
            held = [number(tier) for _, tier in (verdict.tiers if tiers else ())]
            sentences[verdict.Index] = (
                f"Needs rank {rank}, with {listing([*wanted, f'{verdict.measure} {beyond} {number(rival.value)}'])}; "
                f"has rank {verdict.rank:.0f}, with {listing([*held, number(verdict.value)])}."
            )
    return sentences


def _last_rank_taken(others: NDArray[np.bool_], current: bool, places: tuple[int, ...]) -> int:
    def missed(place: int) -> bool:
        return not pick(np.insert(others, place, current), *places)[place]

    return bisect_left(range(len(others) + 1), True, key=missed)

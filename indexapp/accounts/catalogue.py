from collections.abc import Callable

from methodologies import volatility_ids

INDEX_SOURCES: list[Callable[[], list[str]]] = [volatility_ids]
"""The `indices` app, which is layered above this one, adds the equity indices when it starts."""
NAME_SOURCES: list[Callable[[], dict[str, str]]] = []
"""It also adds their names by id, which only it knows for the committee's own."""


def entitleable_ids() -> list[str]:
    """Every index that a client can be entitled to."""
    return [index_id for source in INDEX_SOURCES for index_id in source()]

"""Random streams, one for each concern, so that new data never disturbs existing rows.

Time is always the first axis of a draw and the other axes never depend on the dates asked for. NumPy fills an array
row by row, so a longer history starts with the same numbers. A draw whose length varies needs a stream to itself.
"""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Streams:
    seed: int
    scope: str

    def __call__(self, concern: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(self.scope.encode()), zlib.crc32(concern.encode())])


def reverting(shocks: Floats, persistence: float | Floats) -> Floats:
    """Accumulate `shocks` in place along time, keeping `persistence` of the previous step's value."""
    for step in range(1, len(shocks)):
        shocks[step] += persistence * shocks[step - 1]
    return shocks


def wander(rng: np.random.Generator, shape: tuple[int, int], persistence: float) -> Floats:
    """Persistent noise, steps x series, that is standard normal at every step."""
    shocks = rng.standard_normal(shape)
    shocks[1:] *= np.sqrt(1 - persistence**2)
    return reverting(shocks, persistence)

"""Linear algebra that gives the same bits on every processor, because a result's hash covers its exact weights.

`@` and `numpy.linalg` call BLAS, which chooses the order of its sums by the processor. NumPy's own `sum` does not.
"""

import numpy as np

from methodologies.errors import CalculationError
from methodologies.numerics.constraints import Floats


def dot(first: Floats, second: Floats) -> float:
    return float((first * second).sum())


def row_totals(rows: Floats, weights: Floats) -> Floats:
    """The product of a matrix and a vector."""
    totals: Floats = (rows * weights).sum(axis=1)
    return totals


def combined(factors: Floats, rows: Floats) -> Floats:
    """The sum of the rows, each times its factor."""
    total: Floats = (factors[:, None] * rows).sum(axis=0)
    return total


def solve_normal(rows: Floats, weights: Floats, right: Floats) -> Floats:
    """The x for which (rows x weights) rows' x = right, by Gaussian elimination with partial pivoting."""
    count = len(rows)
    system = np.empty((count, count + 1))
    system[:, count] = right
    for at, scaled in enumerate(rows * weights):
        own = scaled.nonzero()[0]
        system[at, at:count] = system[at:, at] = row_totals(rows[at:, own], scaled[own])
    for at in range(count):
        if (pivot := at + int(np.abs(system[at:, at]).argmax())) != at:
            system[[at, pivot]] = system[[pivot, at]]
        if not system[at, at]:
            raise CalculationError("The capping solver met limits that it cannot tell apart.")
        system[at] /= system[at, at]
        system[at + 1 :] -= system[at + 1 :, at, None] * system[at]
    solution = system[:, count].copy()
    for at in range(count - 1, 0, -1):
        solution[:at] -= system[:at, at] * solution[at]
    return solution

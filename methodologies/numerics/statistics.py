"""Statistics down each column of a days x securities matrix. NaN is skipped; too few values give NaN."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from methodologies.numerics.constraints import Floats

# Adjusting an unchanged price for a split can leave a return of about 1e-16.
_NOISE = 1e-13


def quotient(top: Floats, bottom: Floats | NDArray[np.intp]) -> Floats:
    """NaN where the divisor is zero."""
    result: Floats = np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom != 0)
    return result


def count(values: Floats) -> NDArray[np.intp]:
    blank = np.isnan(values)
    counts: NDArray[np.intp] = len(values) - (blank.sum(axis=0) if blank.any() else np.zeros(values.shape[1], np.intp))
    return counts


def mean(values: Floats) -> Floats:
    return quotient(np.nansum(values, axis=0), count(values))


def median(values: Floats) -> Floats:
    if not len(values):
        return np.full(values.shape[1], np.nan)
    # NaN sorts last. This is several times faster than nanmedian.
    ordered, known, each = np.sort(np.ascontiguousarray(values.T)), count(values), np.arange(values.shape[1])
    middle: Floats = (ordered[each, (known - 1) // 2] + ordered[each, known // 2]) / 2
    return middle


def deviation(values: Floats) -> Floats:
    """The sample standard deviation of returns; exactly zero where it is only rounding."""
    return counted_deviation(values.copy("K"))[0]


def counted_deviation(values: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """`deviation` and `count`. It uses `values` up, which spares a copy of the matrix."""
    total: Any = np.sum
    sums, known = total(values, axis=0), np.full(values.shape[1], len(values))
    # The sum that skips NaN copies its matrix, so it serves only where there is a gap.
    if np.isnan(sums).any():
        total, sums, known = np.nansum, np.nansum(values, axis=0), count(values)
    apart = np.subtract(values, quotient(sums, known), out=values)
    result = np.sqrt(quotient(total(np.square(apart, out=apart), axis=0), np.maximum(known - 1, 0)))
    return np.where(result < _NOISE, 0.0, result), known


def slope(values: Floats, against: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Each column's least-squares slope on one series, over the days that have both, and how many those are."""
    paired = ~np.isnan(values + against[:, None])
    x, y = np.where(paired, against[:, None], np.nan), np.where(paired, values, np.nan)
    x, y = x - mean(x), y - mean(y)
    spread = np.nansum(x * x, axis=0)
    return quotient(np.nansum(x * y, axis=0), np.where(spread < _NOISE**2, 0.0, spread)), paired.sum(axis=0)

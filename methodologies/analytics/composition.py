"""How one set of weights differs from another. Weights are fractions, indexed by security id."""

import math

import numpy as np
import pandas as pd


def one_way_turnover(before: "pd.Series[float]", after: "pd.Series[float]") -> float:
    """Half the sum of absolute weight changes: the share of the index that is bought, and the share that is sold."""
    return math.fsum(after.sub(before, fill_value=0.0).abs()) / 2


def weighted_average(weights: "pd.Series[float]", values: "pd.Series[float]") -> tuple[float, float]:
    """The average over the securities that have a value (NaN if none has), and the weight that they cover."""
    figures = values.reindex(weights.index).to_numpy(np.float64)
    known = ~np.isnan(figures)
    covered = math.fsum(weights.to_numpy()[known].tolist())
    return (math.fsum((weights.to_numpy() * figures)[known].tolist()) / covered if covered else math.nan), covered


def exposures(weights: pd.DataFrame, gics: "pd.Series[str]", digits: int) -> pd.DataFrame:
    """Each column of `weights` summed by GICS code. A code with fewer digits forms a group of its own."""
    return weights.groupby(gics.reindex(weights.index).str[:digits]).sum()

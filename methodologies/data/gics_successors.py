"""Matching securities to GICS codes that were written before March 2023."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.gics import RESTRUCTURED

REITS = "601010"
_REAL_ESTATE_SECTOR = date(2016, 9, 1)
_SUCCESSORS = {
    "25502020": ("25503030",),
    "25503010": ("25503030",),
    "25503020": ("25503030",),
    "45102020": ("40201060", "20202030"),
    "60101080": ("60108040",),
    REITS: ("6010",),
}


def reit_codes(day: date) -> tuple[str, ...]:
    """REITs were among the Financials until Real Estate became a sector."""
    return (REITS,) if day >= _REAL_ESTATE_SECTOR else (REITS, "404020")


def with_successors(codes: Iterable[str], day: date) -> tuple[str, ...]:
    """The codes, and from the restructuring on, those that took over their companies."""
    own = tuple(codes)
    later = (successor for code in own for successor in _SUCCESSORS.get(code, ())) if day >= RESTRUCTURED else ()
    return tuple(dict.fromkeys((*own, *later)))


def match_gics(gics: "pd.Series[str]", codes: Iterable[str], day: date) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Whether each security lies within one of the codes, and whether its own code is too short to tell."""
    wanted = with_successors(codes, day)
    at, found = pd.factorize(gics)
    within = np.array([code.startswith(wanted) for code in found], dtype=bool)
    broader = np.array([any(each.startswith(code) for each in wanted) for code in found], dtype=bool)
    return within[at], (broader & ~within)[at]

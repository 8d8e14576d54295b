"""RBICS revenue under the methodology's own codes, and the committee's exposure scores."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.demo import sustainability
from methodologies.demo.companies import Roster
from methodologies.demo.industries import INDUSTRIES
from methodologies.demo.research import visits
from methodologies.demo.specialists import trades_of
from methodologies.demo.streams import Flags, Floats, wander

_ELECTRIC_UTILITIES = "651010101010"
_POWER_CODES = {
    "US": "6510103510", "CA": "6510104015", "CN": "6510104515", "ZA": "6510105015", "IL": "6510105015",
    **dict.fromkeys(("BR", "CL", "MX"), "6510104020"),
    **dict.fromkeys(("JP", "AU", "NZ", "HK", "KR", "TW"), "6510104520"),
}  # fmt: skip
_EUROPEAN_POWER = "6510105010"
_PRODUCTS = {
    "equipment": ("401015201520", "401015201530", "401015201510", "401015201535"),
    "biofuel": ("451010101510", "451010101515", "451010101545"),
    # The methodology gives only the first six digits of these.
    "chips": ("551020101010", "551030101010"),
    "devices": ("551020101010",),
}
_GENERATORS = ("renewables", "power", "multi_utility")
# The range of a company's usual share of revenue in its theme, in percent.
_SHARES = {
    "equipment": (15, 115), "biofuel": (10, 90), "renewables": (40, 115), "power": (3, 30), "multi_utility": (3, 20),
    "chips": (35, 125), "devices": (8, 48),
}  # fmt: skip
_UNDECIDED = 0.06


def _usual_share(roster: Roster, trades: NDArray[np.str_]) -> Floats:
    low, high = np.array([_SHARES.get(trade, (np.nan, np.nan)) for trade in trades]).T
    return np.asarray(low + (high - low) * roster.streams("theme share").random(roster.companies))


def rbics(roster: Roster) -> pd.DataFrame:
    """A company in clean energy or semiconductors is restated every year, and some cross a tier or fall to zero."""
    trades, seen, rng = trades_of(roster), visits(roster, "rbics"), roster.streams("theme revenue")
    themed, domicile = np.isin(trades, list(_SHARES)), roster.region.domicile
    share = np.clip(_usual_share(roster, trades) + 7 * wander(rng, seen.shape, 0.7), 2, 100).round()
    sources = ("35", "40", "45") if domicile == "US" else ("45", "50", "55")
    power = tuple(_POWER_CODES.get(domicile, _EUROPEAN_POWER) + source for source in sources)
    picks = zip(trades, rng.integers(0, 12, roster.companies), strict=True)
    theme = np.array([(codes := _PRODUCTS.get(trade, power))[pick % len(codes)] for trade, pick in picks])
    invented = [f"99{INDUSTRIES[industry].code}20" for industry in roster.industry[: roster.companies]]
    # A third of the generators earn the rest outside power, so their generation score is below their renewable share.
    sells_power = np.isin(trades, _GENERATORS) & (rng.random(roster.companies) < 0.67)
    rest = np.where(sells_power, _ELECTRIC_UTILITIES, invented)
    plain = sustainability.rbics(roster)
    return pd.concat(
        [
            plain[~plain["company_id"].isin(roster.company_ids[themed])],
            seen.frame(themed, code=theme, revenue_pct=share, focus=share >= 50),
            seen.frame(themed & (share < 100), code=rest, revenue_pct=100 - share, focus=share < 50),
        ]
    )


def exposure_judgements(roster: Roster) -> pd.DataFrame:
    """Decisions made on listing. A few candidates are left undecided."""
    trades, rng = trades_of(roster), roster.streams("exposure judgements")
    decided, luck = rng.random(roster.companies) > _UNDECIDED, rng.random(roster.companies)

    def score(full: float, half: float) -> NDArray[np.str_]:
        return np.select([luck < full, luck < full + half], ["1", "0.5"], "0")

    def rows(name: str, where: Flags, value: NDArray[Any]) -> pd.DataFrame:
        return roster.designations(name, where & decided, value)

    share, water = _usual_share(roster, trades), np.isin(trades, ("pumps", "water", "waterworks"))
    clean = np.isin(trades, ("equipment", "biofuel", *_GENERATORS))
    timber = np.select([trades == "timberland", trades == "paper"], [score(1, 0), score(0, 0.9)], score(0, 0.25))
    wetness = np.where(water, score(0.65, 0.35), "0")
    return pd.concat(
        [
            rows("clean_energy_exposure", clean, np.select([share >= 70, share >= 30], ["1", "0.5"], "0")),
            rows("water_exposure", water | roster.in_industry("20106020", "20103010", "20201050"), wetness),
            rows("water_cluster", water, np.where(trades == "pumps", "equipment", "utilities")),
            rows("waste_management", trades == "waste", score(0.55, 0.35)),
            rows("timber_exposure", np.isin(trades, ("timberland", "paper", "homes", "farms")), timber),
            rows("palm_oil", trades == "farms", np.where(rng.random(roster.companies) < 0.3, "true", "false")),
        ]
    )

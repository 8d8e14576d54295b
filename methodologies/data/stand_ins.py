"""Lines that stand in for a company's lines on a list, as a depositary receipt does."""

import numpy as np
import pandas as pd

from methodologies.data.arrays import among

RECEIPTS = ("adr", "gdr", "bdr")


def with_stand_ins(lines: pd.DataFrame, outsiders: "pd.Index[str]") -> pd.DataFrame:
    """Adds `stands_in`: true for the outsiders, and for a listed receipt whose company has a share line on the list.

    An outsider is in the parent only while another line of its company is. One with no `underlying_id` takes the first.
    """
    outside, inside = among(lines.index, outsiders), lines["in_parent"].to_numpy(bool)
    receipt = lines["type"].isin(RECEIPTS).to_numpy()
    companies = lines["company_id"]
    stands_in = outside | (receipt & among(companies, companies[inside & ~outside & ~receipt]))
    if not stands_in.any():
        return lines.assign(stands_in=False)
    behind = companies[inside & ~stands_in].drop_duplicates()
    first = companies.map(pd.Series(behind.index, behind.to_numpy()))
    return lines.assign(
        stands_in=stands_in,
        in_parent=inside & (~stands_in | first.notna().to_numpy()),
        underlying_id=lines["underlying_id"].mask(stands_in & (lines["underlying_id"] == ""), first.fillna("")),
    )


def sized_by_company(lines: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """A valuation in which each stand-in has the FMC of its company's other lines, and the shares that are worth it."""
    if "stands_in" not in lines or not (stands_in := lines["stands_in"].to_numpy(bool)).any():
        return values
    company, fmc = pd.factorize(lines["company_id"])[0], values["fmc"].to_numpy()
    counts = ~stands_in & ~np.isnan(fmc)
    total = np.where(np.bincount(company, counts) > 0, np.bincount(company, np.where(counts, fmc, 0)), np.nan)[company]
    shares = total / (values["close"].to_numpy() * values["fx"].to_numpy())
    implied = {"shares": shares, "float_shares": shares, "iwf": 1.0, "factor": 1.0}
    implied["fmc"] = np.where(np.isnan(shares), np.nan, total)
    return values.assign(**{name: np.where(stands_in, figure, values[name]) for name, figure in implied.items()})

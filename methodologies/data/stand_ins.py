"""Lines that stand in for a company's lines on a list, as a depositary receipt does."""

import numpy as np
from numpy.typing import NDArray

from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import among
from methodologies.data.lines import Lines

RECEIPTS = ("adr", "gdr", "bdr")


def with_stand_ins(lines: Lines, outside: NDArray[np.bool_]) -> Lines:
    """Sets `stands_in`: true for the outsiders, and for a listed receipt whose company has a share line on the list.

    An outsider is in the parent only while another line of its company is. One with no `underlying_id` takes the first.
    """
    inside, receipt, companies = lines["in_parent"], among(lines["type"], RECEIPTS), lines.companies
    stands_in = outside | (receipt & lines.of_companies(companies[inside & ~outside & ~receipt]))
    if not stands_in.any():
        return lines
    behind = lines.where(inside & ~stands_in)
    first = np.full(companies.max() + 1, "", dtype=object)
    first[behind.companies[::-1]] = lines.securities.register.names[behind.at[::-1]]
    first = first[companies]
    return lines.assign(
        stands_in=stands_in,
        in_parent=inside & (~stands_in | (first != "")),
        underlying_id=np.where(stands_in & (lines["underlying_id"] == ""), first, lines["underlying_id"]),
    )


def sized_by_company(lines: Lines, values: ArrayTable) -> ArrayTable:
    """A valuation in which each stand-in has the FMC of its company's other lines, and the shares that are worth it.

    A line with `company_sized` has that of all its company's lines in the same way. `own_fmc` keeps what each had.
    """
    stands_in, values = lines["stands_in"], values.assign(own_fmc=values["fmc"])
    if not (resized := stands_in | lines["company_sized"] if "company_sized" in lines else stands_in).any():
        return values
    company, fmc = lines.companies, values["fmc"]
    counts = ~stands_in & ~np.isnan(fmc)
    total = np.where(np.bincount(company, counts) > 0, np.bincount(company, np.where(counts, fmc, 0)), np.nan)[company]
    shares = total / (values["close"] * values["fx"])
    implied = {"shares": shares, "float_shares": shares, "iwf": 1.0, "factor": 1.0}
    implied["fmc"] = np.where(np.isnan(shares), np.nan, total)
    return values.assign(**{name: np.where(resized, figure, values[name]) for name, figure in implied.items()})

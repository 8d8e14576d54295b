"""A company's book value, from figures that are given for each share."""

import numpy as np

from methodologies.data.panel import Floats
from methodologies.numerics.statistics import quotient
from methodologies.rules.measures.company_size import company_lines, company_totals
from methodologies.rules.measures.fundamentals import fundamentals
from methodologies.rules.measures.market import panel_of
from methodologies.rules.worksheet import Worksheet


def book_values(sheet: Worksheet, bvps: Floats) -> Floats:
    """For each line of the parent, its book value per share times all of its company's shares, each counted once.

    Units are bundles of the company's other lines, so they count only where it has no other. A unit's figure is for
    the whole bundle, so it takes that of the shares in it, or else is divided by their ratio in price.
    """
    panel, parent = company_lines(sheet), sheet.parent_rows
    counts, is_unit = panel.share_counts(panel.today)[0][0], panel.lines["type"] == "unit"
    own = np.where(is_unit, np.nan, counts)
    shares, units = (company_totals(sheet, panel, each) for each in (own, np.where(is_unit, counts, np.nan)))
    bundles = (parent["type"] == "unit") & ~np.isnan(shares) & ~np.isnan(bvps)
    if bundles.any():
        inside = fundamentals(panel)["bvps"].to_numpy(np.float64)
        counted = company_totals(sheet, panel, np.where(np.isnan(inside), np.nan, own))
        each = quotient(company_totals(sheet, panel, inside * own), counted)
        if (unknown := bundles & np.isnan(each)).any():
            worth = company_totals(sheet, panel, panel.last_closes(panel.today)[0][0] * own)
            unit_close = panel_of(sheet).last_closes(panel.today)[0][0]
            each = np.where(unknown, bvps * quotient(worth, shares) / unit_close, each)
            text = "The shares in some units have no book value, so their closes give the number of shares in a unit."
            sheet.notify("warning", text, parent.index[unknown])
        bvps = np.where(bundles, each, bvps)
    return bvps * np.where(np.isnan(shares), units, shares)

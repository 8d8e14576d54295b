"""What the optimiser's limits are measured against: the parent, the holdings and the anchors."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from methodologies.errors import CalculationError
from methodologies.numerics.constraints import Floats
from methodologies.phrases import listing, percent
from methodologies.rules.measures.market import values_of
from methodologies.rules.weighting.anchors import Anchor, recalled, with_anchor
from methodologies.rules.weighting.limit_problem import Objects, labels_of
from methodologies.rules.weighting.limit_terms import AverageLimits, LimitTerms
from methodologies.rules.worksheet import Notice, Worksheet


class Setting:
    """Arrays cover all of the sheet's lines, and `rows` are the places of `ids` among them."""

    def __init__(self, sheet: Worksheet, ids: "pd.Index[str]") -> None:
        self.sheet, self.ids = sheet, ids
        self.rows = sheet.rows.at.searchsorted(sheet.market.register.positions(ids))
        self._labels: dict[str, Objects] = {}

    @cached_property
    def parent(self) -> Floats:
        """The parent's weights on the price date, excluded lines too."""
        fmc = self.sheet.spread(self.sheet.values(self.sheet.event.price_date)["own_fmc"])
        fmc = np.where(~self.sheet.rows["stands_in"] & ~np.isnan(fmc), fmc, 0.0)
        return np.asarray(fmc / math.fsum(fmc.tolist()), np.float64)

    def labels(self, name: str) -> Objects:
        if name not in self._labels:
            self._labels[name] = labels_of(self.sheet.measure(name).to_numpy())
        return self._labels[name]

    def values(self, name: str) -> Floats:
        """A measure for `ids`. A gap is an error, since weight could otherwise escape a limit through it."""
        values = values_of(self.sheet, name)[self.rows]
        if (lacking := ~np.isfinite(values)).any():
            raise CalculationError(
                f"The average of {self.sheet.measure_titles[name]} is limited, but there is no value for "
                f"{listing(self.ids[lacking], most=5)}. Have that measure exclude such securities, or fill the gaps."
            )
        return values

    def parent_average(self, name: str) -> float:
        """Over the lines that have a value."""
        values = values_of(self.sheet, name)
        if not (known := np.isfinite(values) & (self.parent > 0)).any():
            raise CalculationError(f"No security of the parent has a value of {self.sheet.measure_titles[name]}.")
        return math.fsum((values * self.parent)[known].tolist()) / math.fsum(self.parent[known].tolist())

    @cached_property
    def holdings(self) -> "pd.Series[float] | None":
        """The weights held on the price date, by security id; None if the index holds nothing yet."""
        sheet, held = self.sheet, self.sheet.holdings
        if not len(held):
            return None
        figures = pd.DataFrame(sheet.line_values, sheet.rows.index)
        if "listed_in" in held:
            worth = held["weight"].fillna(0.0)
        elif "index_shares" in held or "awf" in held:
            if len(outside := held.index[figures["close"].reindex(held.index).isna()]):
                lines = sheet.rows.where(sheet.rows.index.isin(outside))
                values = sheet.valued(lines.assign(factor=np.ones(len(lines))), sheet.event.price_date, sheet.currency)
                figures = figures.fillna(values.frame[figures.columns])
            figures = figures.reindex(held.index)
            by_awf = "awf" in held and (sheet.follows_float or "index_shares" not in held)
            shares = held["awf"] * figures["float_shares"] if by_awf else held["index_shares"]
            worth = shares * figures["close"] * figures["fx"]
        else:
            raise CalculationError(
                "Turnover is capped, so the current constituents need an index_shares column, as at "
                f"{sheet.event.price_date}."
            )
        if worth.isna().any():
            raise CalculationError(f"The holding of {listing(held.index[worth.isna()], most=5)} cannot be valued.")
        return worth / math.fsum(worth.tolist())

    def anchor(self, name: str, limits: AverageLimits) -> Anchor | None:
        """None up to the rebalance that sets it."""
        if not limits.has_path or (limits.anchor and self.sheet.event.effective_date <= limits.anchor):
            return None
        if limits.anchor and limits.anchor_average is not None:
            return Anchor(limits.anchor, limits.anchor_average)
        if (found := recalled(self.sheet, name, limits.anchor)) is None and limits.anchor:
            raise CalculationError(f"The index's average {name} on {limits.anchor} is not known. Give anchor_average.")
        return found

    def carry_anchors(self, terms: LimitTerms, weights: Floats) -> None:
        """Passes each anchor on to the next rebalance, and sets it from `weights` if this is its day."""
        sheet, today = self.sheet, self.sheet.event.effective_date
        for name, limits in sorted(terms.averages.items()):
            anchor = self.anchor(name, limits)
            if limits.has_path and anchor is None and limits.anchor in (None, today):
                anchor = Anchor(today, math.fsum((self.values(name) * weights).tolist()))
                is_late = limits.anchor is None and bool(sheet.current)
                text = f"The yearly fall in {sheet.measure_titles[name]} is counted from this rebalance"
                since = ", because no earlier result has an average. Give an anchor to count from an earlier one."
                sheet.notify("warning" if is_late else "note", text + (since if is_late else "."))
            if anchor:
                sheet.carried = with_anchor(sheet.carried, sheet, name, limits.anchor, anchor)

    def notices(self, terms: LimitTerms) -> Iterator[Notice]:
        if terms.turnover_cap_pct and self.holdings is None:
            yield Notice("note", "The index holds nothing yet, so the cap on turnover does not apply.")
        for name, limits in sorted(terms.averages.items()):
            if limits.at_most_parent_pct is None and limits.at_least_parent_pct is None:
                continue
            title, lacking = self.sheet.measure_titles[name], np.isnan(values_of(self.sheet, name))
            if share := math.fsum(self.parent[lacking].tolist()):
                yield Notice("note", f"The parent's average {title} leaves out the {percent(share)} with no value.")
            if self.parent_average(name) < 0 and {limits.at_most_parent_pct, limits.at_least_parent_pct} - {None, 100}:
                text = f"The parent's average {title} is below zero, so a larger percentage of it is a lower limit."
                yield Notice("warning", text)

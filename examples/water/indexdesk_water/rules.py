"""The kind of rule: a screen that reads the dataset."""

from typing import Any

from indexdesk_water.data import WATER_USE
from methodologies.extension import Figure, Percentage, Rule, Stage, Verdicts, Worksheet, citing, number, verdicts


class WaterStress(Rule):
    """Excludes a company that draws too much of its water from basins where water is scarce.

    Each company is judged on its latest row in Water use on the reference date.
    """

    kind = "water_stress"
    stage = Stage.SCREEN
    figures = {"stressed_pct": Figure("Water from stressed basins, %")}

    limit_pct: Percentage
    """The most of its water that a company may draw from such basins, in percent. One at the limit stays."""
    keep_without_data: bool
    """Whether a company with no row stays."""

    def datasets(self) -> tuple[str, ...]:
        return (WATER_USE.name,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = sheet.by_company(sheet.market.as_of(WATER_USE.name, sheet.event.reference_date))
        share = (100 * rows["stressed_m3"] / rows["drawn_m3"]).round(9)
        return verdicts(
            rows.index,
            fails={"over_limit": share > self.limit_pct, "no_data": share.isna() & (not self.keep_without_data)},
            passes={"kept_without_data": share.isna()},
            source=citing(rows),
            stressed_pct=share,
        )

    def describe(self) -> str:
        return (
            f"A company that draws more than {number(self.limit_pct)}% of its water from stressed basins is excluded. "
            f"A company with no data {'stays' if self.keep_without_data else 'is excluded too'}."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome in ("no_data", "kept_without_data"):
            return "The company has no data on its use of water."
        share, limit = number(verdict.stressed_pct), number(self.limit_pct)
        return f"It draws {share}% of its water from stressed basins; the limit is {limit}%."

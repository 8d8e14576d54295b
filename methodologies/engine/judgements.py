"""The questions that a rebalance puts to the committee."""

from collections.abc import Mapping
from typing import Any

from methodologies.rules.worksheet import Worksheet


def described(sheet: Worksheet, asked: Mapping[str, Any]) -> dict[str, Any]:
    """A rule's judgement with its candidate companies, largest first: id, name, GICS, FMC and present `value`.

    Where decisions lapse, those dated up to `lapsed_by` do not count.
    """
    lines = sheet.lines.loc[asked["candidates"], ["company_id", "name", "gics"]]
    fmc = sheet.valuation(sheet.event.reference_date)["fmc"].reindex(lines.index)
    lines = lines.assign(fmc=fmc, undecided=lines.index.isin(asked["undecided"]))
    companies = lines.groupby("company_id").agg({"name": "first", "gics": "first", "fmc": "sum", "undecided": "any"})
    day = sheet.last_reconstitution.reference_date
    rows = sheet.market.as_of("designations", day, required=False)
    if "lapsed_by" in asked:
        rows = rows[rows["date"] > asked["lapsed_by"]]
    values = (
        rows[rows["name"] == asked["name"]].set_index("company_id")["value"].reindex(companies.index, fill_value="")
    )
    candidates = companies.assign(value=values).sort_values("fmc", ascending=False, kind="stable").reset_index()
    facts = {name: asked[name] for name in ("name", "title", "choices", "required", "lapsed_by") if name in asked}
    return {**facts, "as_of": str(day), "currency": sheet.currency, "candidates": candidates.to_dict("records")}

"""Rules that judge companies, not lines, share these views of the data."""

from datetime import date

import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.citations import cite_row
from methodologies.data.gics import INDUSTRY_GROUP_DIGITS, gics_name
from methodologies.data.records import is_provider
from methodologies.data.research import Research
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.worksheet import Worksheet


def industry_groups(lines: pd.DataFrame) -> "pd.Series[str]":
    """Each company's four-digit GICS industry group, by company id."""
    by_company: dict[str, str] = {}
    for company, code in zip(lines["company_id"].tolist(), lines["gics"].tolist(), strict=True):
        group = code[:INDUSTRY_GROUP_DIGITS]
        if len(group) < INDUSTRY_GROUP_DIGITS or by_company.setdefault(company, group) != group:
            _refuse_groups(lines)
    return pd.Series(list(by_company.values()), pd.Index(list(by_company), dtype="str", name="company_id"), dtype="str")


def _refuse_groups(lines: pd.DataFrame) -> None:
    vague = lines[lines["gics"].str.len() < INDUSTRY_GROUP_DIGITS]
    if not vague.empty:
        first = vague.iloc[0]
        raise DataError(
            f"{cite_row(first)}: gics is {first['gics']!r}, a sector; this index needs the industry group of "
            f"{first.name}, which takes at least {INDUSTRY_GROUP_DIGITS} digits."
        )
    groups = lines.assign(group=lines["gics"].str[:INDUSTRY_GROUP_DIGITS]).drop_duplicates(["company_id", "group"])
    torn = groups[groups.duplicated("company_id", keep=False)].sort_values("company_id", kind="stable")
    first, second = torn.iloc[0], torn.iloc[1]
    raise DataError(
        f"{cite_row(second)}: gics puts the company {first['company_id']} in industry group {second['group']}, "
        f"but {cite_row(first)} puts it in {first['group']}."
    )


def group_names(codes: "pd.Series[str]", day: date) -> "pd.Series[str]":
    names = [gics_name(code, day) if isinstance(code, str) else None for code in codes.tolist()]
    return pd.Series(names, codes.index, dtype="str")


_ASSESSMENTS = {"esg_scores": "score", "involvement": "category"}


def provider_research(dataset: str, provider: str) -> Research:
    return Research(dataset, _ASSESSMENTS[dataset], provider)


def provider_records(sheet: Worksheet, dataset: str, provider: str) -> pd.DataFrame:
    """A dataset's records on the reference date, with a notice if a company has only another provider's.

    ESG scores stay as they were on the reference date of the last reconstitution.
    """
    day = (sheet.last_reconstitution if dataset == "esg_scores" else sheet.event).reference_date
    rows = sheet.records(provider_research(dataset, provider), day)
    table = sheet.market.table(dataset)
    others = sheet.market.prepared(
        ("other providers", dataset, provider),
        lambda: table[(table["provider"] != "") & ~is_provider(table["provider"], provider)],
    )
    if others.empty:
        return rows
    others = others[(others["date"] <= pd.Timestamp(day)) & ~among(others["company_id"], rows["company_id"])]
    affected = sheet.parent_rows.index[among(sheet.parent_rows["company_id"], others["company_id"])]
    if len(affected):
        names = listing(sorted(others["provider"].unique()), most=3)
        text = f"Some companies have {dataset} rows only from {names}; this version reads {provider}."
        sheet.notify("warning", text, affected)
    return rows

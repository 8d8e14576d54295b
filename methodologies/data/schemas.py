"""The input datasets. docs/data.md describes each one."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from methodologies.data.columns import Column, Dataset, Kind, RowCheck

INVOLVEMENT_CATEGORIES = {
    "controversial_weapons_tailor_made": "Tailor-made controversial weapons",
    "controversial_weapons_other": "Other controversial weapons business",
    "small_arms_civilian": "Civilian small arms production",
    "small_arms_military": "Military small arms production",
    "small_arms_key_components": "Small arms component production",
    "small_arms_retail": "Small arms retail",
    "military_weapons": "Military weapons contracting",
    "military_related": "Weapons-related military contracting",
    "thermal_coal_extraction": "Thermal coal extraction",
    "thermal_coal_power": "Thermal coal power",
    "oil_sands": "Oil sands extraction",
    "shale_energy": "Shale energy extraction",
    "arctic_oil_gas": "Arctic oil and gas exploration",
    "tobacco_production": "Tobacco production",
    "tobacco_related": "Tobacco-related supply",
    "tobacco_retail": "Tobacco retail",
}
INVOLVEMENT_LEVELS = {0: (0, 0), 1: (0, 5), 2: (5, 10), 3: (10, 25), 4: (25, 50), 5: (50, 100)}
"""The percentages of revenue that each of Sustainalytics' levels runs from and to."""
SECURITY_TYPES = ("common", "preferred", "unit", "adr", "gdr", "bdr", "china_a", "china_b", "china_h")
ACTION_TYPES = ("split", "special_dividend", "rights", "spin_off", "dividend", "delisting")
RATIO_ACTIONS = ("split", "rights", "spin_off")
YES_NO_DESIGNATIONS = ("state_owned", "exceptional_status", "msa_removed")
SECOND_PRICES = "second_prices"
"""Closes from another vendor, to check the prices against. No calculation reads them."""
CLOSES = ("prices", SECOND_PRICES)


def _optional(column: Column) -> Column:
    return replace(column, optional=True)


def _figure(name: str, at_least: float | None = None, above: float | None = None) -> Column:
    return Column(name, Kind.NUMBER, optional=True, at_least=at_least, above=above)


def _percentage(name: str) -> Column:
    return Column(name, Kind.NUMBER, at_least=0, at_most=100)


def _positive(name: str) -> Column:
    return Column(name, Kind.NUMBER, above=0)


def _country(name: str) -> Column:
    return Column(name, pattern="[A-Z]{2}", looks_like="a two-letter ISO country code")


def _identifier(name: str, length: int) -> Column:
    return Column(name, optional=True, pattern=f"[A-Z0-9*@#]{{{length}}}", looks_like=f"{length} letters and digits")


def _needs(column: str, *types: str) -> RowCheck:
    def broken(rows: pd.DataFrame) -> "pd.Series[bool]":
        return rows["type"].isin(types) & rows[column].isna()

    return RowCheck(broken, f"{column} is blank, and a {' or '.join(types)} row needs it")


def _lacks_child(rows: pd.DataFrame) -> "pd.Series[bool]":
    child = rows["new_security_id"]
    return (rows["type"] == "spin_off") & ((child == "") | (child == rows["security_id"]))


def conflicting_actions(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Rows that may be one event entered twice. Dividends of one day add up, and different splits multiply."""
    terms = rows[["ex_date", "security_id", "type"]].assign(
        child=rows["new_security_id"].where(rows["type"] == "spin_off")
    )
    twice = (rows["type"].isin(RATIO_ACTIONS) & terms.duplicated(keep=False)).to_numpy(copy=True)
    if len(at := np.flatnonzero(twice & (rows["type"] == "split").to_numpy())):
        twice[at] = rows.iloc[at].groupby(["ex_date", "security_id"])["ratio"].transform(_has_an_equal).to_numpy(bool)
    return pd.Series(twice, rows.index)


def is_same_ratio(ratio: float, other: float) -> bool:
    """Vendors round: 0.3333 and 0.333333 are one split."""
    return math.isclose(ratio, other, rel_tol=2e-3)


def _has_an_equal(ratios: "pd.Series[float]") -> list[bool]:
    return [sum(is_same_ratio(ratio, other) for other in ratios) > 1 for ratio in ratios]


def _contradicts_record(rows: pd.DataFrame) -> "pd.Series[bool]":
    categories = rows.groupby(["date", "company_id", "provider"])["category"].transform("nunique")
    return rows["category"].isin(["none", "not_covered"]) & (categories > 1)


def _is_not_yes_or_no(rows: pd.DataFrame) -> "pd.Series[bool]":
    return rows["name"].isin(YES_NO_DESIGNATIONS) & ~rows["value"].str.lower().isin(["true", "false"])


_DATE = Column("date", Kind.DATE)
_ANNOUNCED = Column("announced", Kind.DATE, optional=True)
_SECURITY = Column("security_id")
_COMPANY = Column("company_id")
_PROVIDER = Column("provider", optional=True)
_CURRENCY = Column("currency", pattern="[A-Z]{3}", looks_like="a three-letter ISO currency code in capitals")
_EXPIRY = Column(
    "expiry",
    pattern=r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?(Z|[+-]\d\d:\d\d))?",
    looks_like="a date, or a time with its offset",
)

_ALL = (
    Dataset(
        "securities",
        "Securities",
        (
            _SECURITY,
            _COMPANY,
            Column("name"),
            Column("ticker"),
            _CURRENCY,
            _country("domicile"),
            _country("listing_country"),
            Column("exchange", pattern="[A-Z0-9]{4}", looks_like="a four-character MIC, such as XNYS"),
            Column("gics", pattern=r"([1-5][05]|60)(\d\d){0,3}", looks_like="a GICS code of 2, 4, 6 or 8 digits"),
            _optional(_DATE),
            _identifier("isin", 12),
            _identifier("cusip", 9),
            _identifier("sedol", 7),
            Column("type", optional=True, choices=SECURITY_TYPES, default="common"),
            Column("designated", Kind.FLAG, optional=True),
            Column("underlying_id", optional=True),
            _figure("receipt_ratio", above=0),
        ),
        record=("date", "security_id"),
    ),
    Dataset(
        "prices",
        "Prices",
        (_DATE, _SECURITY, _positive("close"), _figure("volume", at_least=0), _figure("value_traded", at_least=0)),
        record=("date", "security_id"),
    ),
    Dataset(
        SECOND_PRICES, "Second source's closes", (_DATE, _SECURITY, _positive("close")), record=("date", "security_id")
    ),
    Dataset(
        "shares",
        "Shares and IWF",
        (_DATE, _SECURITY, _positive("shares"), Column("iwf", Kind.NUMBER, at_least=0, at_most=1), _ANNOUNCED),
        record=("date", "security_id"),
    ),
    Dataset(
        "corporate_actions",
        "Corporate actions",
        (
            Column("ex_date", Kind.DATE),
            _SECURITY,
            Column("type", choices=ACTION_TYPES),
            _figure("amount", at_least=0),
            _figure("ratio", above=0),
            _figure("price", at_least=0),
            Column("new_security_id", optional=True),
            _ANNOUNCED,
        ),
        record=("ex_date", "security_id", "type"),
        repeats=True,
        checks=(
            _needs("amount", "dividend", "special_dividend"),
            _needs("ratio", *RATIO_ACTIONS),
            _needs("price", "rights"),
            RowCheck(
                _lacks_child,
                "a spin_off needs the new company's id in new_security_id, and stops the levels of any index that "
                "holds the security",
                warns=True,
            ),
            RowCheck(
                conflicting_actions,
                "a split of one ratio, a rights issue or a spin-off stands more than once for one security and date, "
                "and stops any calculation that uses it",
                warns=True,
            ),
        ),
    ),
    Dataset(
        "memberships",
        "Universe memberships",
        (
            _DATE,
            Column("universe"),
            _SECURITY,
            Column("factor", Kind.NUMBER, optional=True, at_least=0, at_most=1, default=1.0),
            _ANNOUNCED,
        ),
        record=("date", "universe"),
        within=("security_id",),
    ),
    Dataset(
        "benchmark_levels",
        "Benchmark levels",
        (_DATE, Column("universe"), Column("return_type", choices=("pr", "tr", "ntr")), _CURRENCY, _positive("level")),
        record=("date", "universe", "return_type", "currency"),
    ),
    Dataset(
        "fx",
        "FX rates",
        (
            _DATE,
            _CURRENCY,
            _positive("per_usd"),
            Column("fixing", optional=True, choices=("london", "sydney"), default="london"),
        ),
        record=("date", "currency", "fixing"),
        checks=(
            RowCheck(lambda rows: (rows["currency"] == "USD") & (rows["per_usd"] != 1), "per_usd of USD is not 1"),
        ),
    ),
    Dataset(
        "withholding",
        "Withholding tax",
        (_DATE, _country("country"), _percentage("rate_pct")),
        record=("date", "country"),
    ),
    Dataset(
        "countries",
        "Country classification",
        (_DATE, _country("country"), Column("market", choices=("developed", "emerging")), Column("region")),
        record=("date", "country"),
    ),
    Dataset(
        "closures",
        "Exchange closures",
        (
            _DATE,
            Column("exchange", pattern="[A-Z0-9]{4}", looks_like="a four-character MIC, such as XNYS"),
            Column("status", choices=("closed", "open")),
            Column("reason", optional=True),
            Column("complete_until", Kind.DATE, optional=True),
        ),
        record=("date", "exchange"),
    ),
    Dataset(
        "fundamentals",
        "Fundamentals",
        (
            _DATE,
            _SECURITY,
            *map(_figure, ("eps", "eps_prior", "bvps", "sps", "noa", "noa_prior", "total_debt", "ffo", "ffo_prior")),
            _optional(_percentage("international_sales_pct")),
            _figure("growth_score"),
        ),
        record=("date", "security_id"),
    ),
    Dataset(
        "esg_scores",
        "ESG scores",
        (_DATE, _COMPANY, replace(_percentage("score"), blank=True), _PROVIDER),
        record=("date", "company_id", "provider"),
    ),
    Dataset(
        "involvement",
        "Business involvement",
        (
            _DATE,
            _COMPANY,
            Column("category", choices=(*INVOLVEMENT_CATEGORIES, "none", "not_covered")),
            _optional(_percentage("revenue_pct")),
            _optional(_percentage("ownership_pct")),
            _PROVIDER,
            Column("level", Kind.NUMBER, optional=True, at_least=0, at_most=5),
        ),
        record=("date", "company_id", "provider"),
        within=("category",),
        checks=(
            RowCheck(_contradicts_record, "none or not_covered stands beside another category of that date"),
            RowCheck(lambda rows: rows["level"] % 1 > 0, "level is not a whole number from 0 to 5"),
        ),
    ),
    Dataset(
        "gss",
        "Global Standards Screening",
        (
            _DATE,
            _COMPANY,
            Column("status", blank=True, choices=("compliant", "watchlist", "non_compliant")),
            _optional(_percentage("gc_percentile")),
        ),
        record=("date", "company_id"),
    ),
    Dataset(
        "rbics",
        "RBICS revenue",
        (
            _DATE,
            _COMPANY,
            Column("code", pattern=r"\d{12}", looks_like="a 12-digit RBICS code"),
            _percentage("revenue_pct"),
            Column("focus", Kind.FLAG, optional=True),
        ),
        record=("date", "company_id"),
        within=("code",),
    ),
    Dataset(
        "carbon",
        "Carbon",
        (_DATE, _COMPANY, _figure("carbon_to_revenue", at_least=0), _optional(_percentage("renewable_generation_pct"))),
        record=("date", "company_id"),
    ),
    Dataset(
        "designations",
        "Designations",
        (_DATE, _COMPANY, Column("name"), Column("value", blank=True)),
        record=("date", "company_id", "name"),
        checks=(RowCheck(_is_not_yes_or_no, "value must be true or false for this name"),),
    ),
    Dataset(
        "company_measures",
        "Company measures",
        (_DATE, _COMPANY, Column("name"), Column("value", Kind.NUMBER, blank=True)),
        record=("date", "company_id", "name"),
    ),
    Dataset(
        "security_measures",
        "Security measures",
        (_DATE, _SECURITY, Column("name"), Column("value", Kind.NUMBER, blank=True)),
        record=("date", "security_id", "name"),
    ),
    Dataset(
        "option_quotes",
        "Option quotes",
        (
            Column("time", Kind.TIME),
            _EXPIRY,
            _positive("strike"),
            Column("type", choices=("call", "put")),
            Column("bid", Kind.NUMBER, blank=True, at_least=0),
            Column("ask", Kind.NUMBER, blank=True, at_least=0),
        ),
        record=("time", "expiry", "strike", "type"),
    ),
    Dataset("rates", "Interest rates", (_DATE, _EXPIRY, Column("rate_pct", Kind.NUMBER)), record=("date", "expiry")),
)

DATASETS = {dataset.name: dataset for dataset in _ALL}

MERGED_SECURITIES = replace(
    DATASETS["securities"],
    columns=tuple(
        replace(each, blank=True) if each.name == "gics" else each for each in DATASETS["securities"].columns
    ),
)
"""`securities` as imports leave it: an exchange's file brings securities with no GICS."""

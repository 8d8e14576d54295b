"""What people call each column."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from difflib import SequenceMatcher

from methodologies.data.columns import Dataset
from methodologies.data.known_datasets import Datasets
from methodologies.data.schemas import DATASETS

IDENTIFIERS = ("security_id", "isin", "cusip", "sedol", "ticker", "identifier")
"""What can find a security, surest first. An `identifier` may be any of the others."""

IGNORE = "ignore"
EVENTS = ("dividends", "special_dividends", "splits")
"""What a column of events can be mapped to in a file of something else."""
# What known layouts call a dataset's columns, so that a column can be mapped under either name.
_ALIKE = (
    "date ex_date effective_date timestamp",
    "dividends dividend_amount amount",
    "splits stock_splits split_coefficient ratio",
    "shares quantity shares_held shares_outstanding qtde_teorica",
    "ticker symbol issuer_ticker codigo",
    "name company acao",
    "security_id stock_key",
    "company_id gv_key",
    "universe index_code",
    "gics gics_code sector",
    "exchange mic",
    "domicile location country_of_domicile",
    "listing_country country_of_listing",
    "currency market_currency local_currency currency_code",
    "close local_price",
    "type tipo",
)

_ANYWHERE = {
    "date": "as_of as_of_date asof asofdate effective_date trade_date trading_date price_date day timestamp "
    "data datum fecha data_pregao score_date assessment_date 날짜 일자 기준일",
    "ex_date": "ex_dividend_date data_ex",
    "security_id": "securityid sec_id stock_key security_code instrument_id",
    "company_id": "companyid issuer_id entity_id",
    "identifier": "id ric ric_code reuters_code",
    "ticker": "symbol tag ticker_symbol stock_symbol codigo papel ativo 종목코드",
    "isin": "isin_code",
    "cusip": "cusip_code",
    "sedol": "sedol_code",
    "close": "price closing_price close_price last last_price px_last close_last price_close fechamento preco 종가",
    "volume": "vol shares_traded quantidade 거래량",
    "value_traded": "traded_value volume_financeiro 거래대금",
    "shares": "shares_outstanding total_shares number_of_shares 상장주식수",
    "iwf": "investable_weight_factor float_factor free_float_factor free_float",
    "currency": "ccy currency_code local_currency moeda 통화",
    "domicile": "country_of_domicile domicile_country country",
    "listing_country": "country_of_listing",
    "exchange": "mic exchange_code bolsa",
    "universe": "universe_id index index_id index_code",
    "score": "esg_score total_esg_score total_score pontuacao esg_점수 점수",
    "provider": "vendor data_provider",
    "category": "activity involvement_category",
    "revenue_pct": "revenue_percent revenue_percentage pct_of_revenue pct_revenue revenue_share_pct",
    "ownership_pct": "ownership_percent ownership_percentage pct_ownership",
    "status": "gss_status ungc_status overall_global_compact_compliance_status",
    "eps": "earnings_per_share lpa",
    "bvps": "book_value_per_share vpa",
    "sps": "sales_per_share revenue_per_share",
    "announced": "announcement_date announced_date",
}
GICS_LEVELS = {
    f"{prefix}{level}{suffix}": digits
    for suffix in ("_code", "", "_name")
    for level, digits in (
        ("sub_industry", 8),
        ("subindustry", 8),
        ("industry", 6),
        ("industry_group", 4),
        ("sector", 2),
    )
    for prefix in ("gics_", "")
}
_BY_DATASET = {
    "securities": {
        "name": "security security_name company company_name issuer_name nome empresa 종목명",
        "gics": " ".join(["gics_code", *sorted(GICS_LEVELS, key=lambda name: -GICS_LEVELS[name])]),
        "type": "security_type",
        "security_id": "id",
    },
    "corporate_actions": {"type": "action action_type event event_type"},
}
# Vendors put their own name before these: SnP_ESG_Ticker.
_ENDINGS = {"ticker": "_ticker", "isin": "_isin", "score": "_esg_score"}
NAMES = ("name", "company", "company_name", "security", "security_name")
_LAYOUT_WORDS = "open high low adj_close adjusted_close weight asset_class shares_held acao tipo qtde_teorica"


def column_name(header: str) -> str:
    """Lower case, with no accents, and `_` for anything between words: `Revenue (%)` is `revenue_pct`."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", header) if not unicodedata.combining(each))
    letters = unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", letters))
    return re.sub(r"[\W_]+", "_", letters.lower().replace("%", " pct ")).strip("_")


def synonyms(dataset: Dataset, column: str) -> list[str]:
    own = _BY_DATASET.get(dataset.name, {}).get(column, "")
    return [column, column.replace("_", ""), *own.split(), *_ANYWHERE.get(column, "").split()]


def alike(target: str) -> list[str]:
    """The names under which a layout finds a column that is mapped to `target`."""
    return next((names for group in _ALIKE if target in (names := group.split())), [target])


def ends_like(header: str, column: str) -> bool:
    return column in _ENDINGS and header.endswith(_ENDINGS[column])


def resembles(header: str, column: str) -> bool:
    """Whether the header may be the column misspelt, cut short or drawn out."""
    if min(len(header), len(column)) >= 3 and (column.startswith(header) or header.startswith(column)):
        return True
    stem = column.removesuffix("_pct")
    return (stem != column and stem in header) or SequenceMatcher(None, header, column).ratio() >= 0.75


def is_adjusted(header: str) -> bool:
    return re.search(r"(^|_)(adj|ajust)", header) is not None


VOCABULARY = frozenset(
    [word for dataset in DATASETS.values() for column in dataset.names for word in synonyms(dataset, column)]
    + _LAYOUT_WORDS.split()
)


def added_words(datasets: Datasets) -> set[str]:
    """What the datasets of extensions add to the `VOCABULARY`."""
    added = (dataset for name, dataset in datasets.items() if name not in DATASETS)
    return {word for dataset in added for column in dataset.names for word in synonyms(dataset, column)} - VOCABULARY


def known_words(cells: Iterable[str], expected: Collection[str]) -> int:
    names = {column_name(cell) for cell in cells if len(cell) < 80}
    return sum(name in VOCABULARY or name in expected or name.endswith(tuple(_ENDINGS.values())) for name in names)

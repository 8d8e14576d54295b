from indexapp.marketdata.models import companies, markets, securities
from indexapp.marketdata.models.deliveries import Delivery
from indexapp.marketdata.models.imports import (
    CLOSURES,
    READER,
    Block,
    CancelBlock,
    DatasetBlock,
    Fact,
    ForgottenMapping,
    Import,
    ImportFile,
    RepeatBlock,
    Upload,
    UploadChunk,
    Withdrawal,
)
from indexapp.marketdata.models.misreadings import Misreading, Rereading

FACTS: dict[str, type[Fact]] = {
    "securities": securities.Security,
    "shares": securities.ShareCount,
    "corporate_actions": securities.CorporateAction,
    "memberships": securities.Membership,
    "fundamentals": securities.Fundamentals,
    "esg_scores": companies.EsgScore,
    "involvement": companies.Involvement,
    "gss": companies.GssStatus,
    "rbics": companies.RbicsRevenue,
    "carbon": companies.Carbon,
    "designations": companies.Designation,
    "company_measures": companies.CompanyMeasure,
    "benchmark_levels": markets.BenchmarkLevel,
    "fx": markets.FxRate,
    "withholding": markets.WithholdingRate,
    "countries": markets.CountryClass,
    CLOSURES: markets.ExchangeClosure,
    "rates": markets.InterestRate,
}
BLOCKS: dict[str, type[Block]] = {
    "prices": securities.PriceBlock,
    "second_prices": securities.SecondPriceBlock,
    "option_quotes": markets.OptionQuoteBlock,
}
"""Any dataset that is in neither `FACTS` nor `BLOCKS` is kept in `DatasetBlock`."""
INTRADAY = ("option_quotes", "rates")
"""The datasets that arrive all day, and that no equity index reads."""

__all__ = [
    "BLOCKS",
    "CLOSURES",
    "FACTS",
    "INTRADAY",
    "READER",
    "CancelBlock",
    "DatasetBlock",
    "Delivery",
    "ForgottenMapping",
    "Import",
    "ImportFile",
    "Misreading",
    "RepeatBlock",
    "Rereading",
    "Upload",
    "UploadChunk",
    "Withdrawal",
]

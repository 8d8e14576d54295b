"""Names of GICS sectors and industry groups."""

from datetime import date

SECTOR_DIGITS = 2
INDUSTRY_GROUP_DIGITS = 4
RESTRUCTURED = date(2023, 3, 18)

_NAMES = {
    "10": "Energy",
    "15": "Materials",
    "20": "Industrials",
    "25": "Consumer Discretionary",
    "30": "Consumer Staples",
    "35": "Health Care",
    "40": "Financials",
    "45": "Information Technology",
    "50": "Communication Services",
    "55": "Utilities",
    "60": "Real Estate",
    "1010": "Energy",
    "1510": "Materials",
    "2010": "Capital Goods",
    "2020": "Commercial & Professional Services",
    "2030": "Transportation",
    "2510": "Automobiles & Components",
    "2520": "Consumer Durables & Apparel",
    "2530": "Consumer Services",
    "2540": "Media",
    "2550": "Consumer Discretionary Distribution & Retail",
    "3010": "Consumer Staples Distribution & Retail",
    "3020": "Food, Beverage & Tobacco",
    "3030": "Household & Personal Products",
    "3510": "Health Care Equipment & Services",
    "3520": "Pharmaceuticals, Biotechnology & Life Sciences",
    "4010": "Banks",
    "4020": "Financial Services",
    "4030": "Insurance",
    "4510": "Software & Services",
    "4520": "Technology Hardware & Equipment",
    "4530": "Semiconductors & Semiconductor Equipment",
    "5010": "Telecommunication Services",
    "5020": "Media & Entertainment",
    "5510": "Utilities",
    "6010": "Equity Real Estate Investment Trusts (REITs)",
    "6020": "Real Estate Management & Development",
}
_EARLIER_NAMES = {
    "2550": "Retailing",
    "3010": "Food & Staples Retailing",
    "4020": "Diversified Financials",
    "6010": "Real Estate",
}


def gics_name(code: str, day: date) -> str:
    """The name that a sector or industry group had on `day`; a code with no known name stands for itself."""
    if day < RESTRUCTURED and code in _EARLIER_NAMES:
        return _EARLIER_NAMES[code]
    return _NAMES.get(code, f"GICS {code}")

"""What a page calls each column."""

# fmt: off
_LABELS = {
    "ignore": "Not used", "security_id": "Security id", "company_id": "Company id", "isin": "ISIN", "cusip": "CUSIP",
    "sedol": "SEDOL", "identifier": "Any identifier", "gics": "GICS code or name", "close": "Close, as traded",
    "iwf": "Float factor (IWF)", "awf": "Weight factor (AWF)", "ex_date": "Ex-date", "announced": "Date announced",
    "domicile": "Country of domicile", "listing_country": "Country of listing", "amount": "Amount per share",
    "ratio": "New shares for one old", "new_security_id": "Security that is spun off", "factor": "Inclusion factor",
    "underlying_id": "Underlying security", "receipt_ratio": "Shares for one receipt", "per_usd": "Units per US dollar",
    "designated": "Designated listing", "eps": "Earnings per share", "eps_prior": "Earlier earnings per share",
    "bvps": "Book value per share", "sps": "Sales per share", "noa": "Net operating assets",
    "noa_prior": "Earlier net operating assets", "ffo": "Funds from operations",
    "ffo_prior": "Earlier funds from operations", "gc_percentile": "Global Compact percentile", "code": "RBICS code",
    "dividends": "Dividends per share", "dividend_amount": "Dividends per share",
    "special_dividends": "Special dividends per share", "splits": "Splits, as new shares for one old",
    "stock_splits": "Splits, as new shares for one old", "split_coefficient": "Splits, as new shares for one old",
    "closes": "Closes, as traded", "codigo": "Ticker", "acao": "Name", "tipo": "Type",
    "qtde_teorica": "Theoretical quantity", "stock_key": "Security id", "gv_key": "Company id", "mic": "Exchange",
    "gics_code": "GICS code", "index_code": "Universe", "fx_rate": "FX rate",
}
# fmt: on


def label_of(column: str) -> str:
    words = column.replace("_pct", " (%)").replace("_", " ")
    return _LABELS.get(column) or words[:1].upper() + words[1:]

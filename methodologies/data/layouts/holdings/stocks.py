"""Which rows of a fund's holdings are long positions in listed stocks. Every other row is named, with its reason."""

import re
from functools import cache

import pandas as pd
from babel import Locale

from methodologies.data.identifiers import ticker_key
from methodologies.data.reading.fund_headers import IDENTIFYING
from methodologies.data.reading.fund_tables import FUND_NAME
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.state import Question, Reading, row_numbers
from methodologies.errors import DataError
from methodologies.phrases import counted, listing


def _words(text: str) -> re.Pattern[str]:
    return re.compile(f"(^|_)({'|'.join(map(column_name, text.split(', ')))})s?(_|$)")


_STOCK = _words(
    "equity, equities, stock, share, common, ordinary, preferred, preference, depository, depositary, ADR, GDR, NVDR, "
    "REIT, real estate investment trust, unit, stapled, partnership, Aktie, Aktien, Stammaktien, Vorzugsaktien, "
    "Genussschein, Genussscheine, action, azioni, azionario, acciones, renta variable, aandelen, ações, "
    "renda variável, 株式, 不動産投資信託, 股票"
)
_CASH = _words(
    "cash, currency, money market, collateral, derivative, future, forward, FX, swap, Geldmarkt, Barmittel, Derivate, "
    "liquidités, liquidità, contanti, liquidez, efectivo, caixa, liquide middelen, derivaten, キャッシュ, 現金, 先物"
)
_OTHER_ASSET = _words(
    "right, warrant, option, fund, ETF, bond, fixed income, bill, note, Bezugsrechte, Anleihen, Renten, droit, "
    "obligation, diritti, obbligazionario, derecho, renta fija, obligaties, 債券"
)
# Never the first word, which spares CVR Energy and the like.
_ENTITLEMENT = re.compile(
    r"(?i)\S.*\b(RIGHTS|RTS|WARRANTS?|WTS|CVRS?|CONTINGENT VALUE|ESCROW|NIL PAID|BEZUGSRECHTE?|DERECHOS)\b"
    r"|.* RIGHT$|(CONTRA|ESCROW|ESC) "
)
_CASH_NAME = re.compile(
    r"(?i)([A-Z]{3} |NET )?CASH( *[&/(-].*| (AND|COLLATERAL|EQUIVALENTS?|BALANCE|[A-Z]{3}$).*)?|[A-Z]{3}/[A-Z]{3}"
    r"|.*\b(MONEY MARKET|LIQUIDITY FUND|MARKET LIQUIDITY|CSH FND|E-?MINI|OTHER ASSETS|AGENCY PORTFOLIO)\b.*"
    r"|STATE STREET INSTITUTIONAL .*|.+ FUT(URES?)? .*\d.*|.+ (JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC) ?\d\d"
)
_CASH_CODE = re.compile(r"CASH_.*|-CASH-|CASH[A-Z]{3}\d*|999[A-Z]{3}.*|_.*")
_NO_EQUITY = "with no listed equity"
_NOTE = "with only a note"
_NEGLIGIBLE = 0.005
_REPEATS = {"once": "Count each once", "all": "They are separate lots: count them all"}


def stock_rows(
    fields: pd.DataFrame, weights: "pd.Series[float]", shares: "pd.Series[float]", reading: Reading
) -> pd.DataFrame:
    """The rows that make the list. `weights` are in percent; they and `shares` are missing where they are not known."""
    wanted = {ticker_key(each) for each in reading.heed("keep").split(",") if each.strip()}
    has_tickers = (fields["ticker"] != "").any()
    # A short lot counts against the long ones of its line.
    line = [fields[name] for name in (*IDENTIFYING, "name", "exchange")]
    net_shares, net_weights = (each.groupby(line).transform("sum", min_count=1) for each in (shares, weights))
    reasons = {}
    for number, record in zip(fields.index, fields.to_dict("records"), strict=True):
        row = {str(name): str(text) for name, text in record.items()}
        codes = [row[name] for name in IDENTIFYING if row[name]]
        kept = wanted and wanted.intersection(map(ticker_key, [*codes, row["asset_class"]]))
        reason = "" if kept else _why_no_stock(row)
        if not reason and not kept and has_tickers and not row["ticker"] and abs(weights[number]) < _NEGLIGIBLE:
            reason = "with no ticker and next to no weight"
        reasons[number] = reason or _why_no_position(bool(codes), net_shares[number], net_weights[number])
    why = pd.Series(reasons, fields.index, dtype="str")
    told = []
    for reason, rows in fields[why != ""].groupby(why, sort=False):
        first_cells = rows.apply(lambda cells: next(filter(None, cells), "(blank)"), axis=1)
        names = rows["name"].mask(rows["name"] == "", first_cells).str.slice(0, 60)
        share = f" ({total:.2f}% of the fund)" if abs(total := weights[rows.index].sum()) >= 1 else ""
        text = f"{counted(len(rows), 'row')} {reason} left out{share}: {listing(names.unique(), most=50)}."
        if str(reason).startswith("of the"):
            text += f" If they are stocks, give the option keep={rows['asset_class'].iloc[0]}."
        elif str(reason).startswith(("named", "with no ticker")):
            text += " To keep one, give the option keep=IDENTIFIER."
        reading.warn(text, rows.index)
        told.append(text)
    if wanted or any("keep=" in text for text in told):
        text = "which rows that are left out are stocks after all? Give identifiers or asset classes, with commas."
        reading.offer(Question("keep", "Rows to keep", text, example="IDENTIFIER"), "")
    if (why != "").all():
        raise DataError(" ".join([f"{reading.name}: the fund holds no listed equity.", *told[:3]]))
    return _without_repeats(fields[why == ""], weights, reading)


def _why_no_stock(row: dict[str, str]) -> str:
    asset_class, kind, name = column_name(row["asset_class"]), column_name(row["type"]), row["name"][:200]
    if not any(row[each] for each in ("weight", "shares", "market_value")) and sum(map(bool, row.values())) == 1:
        return _NOTE
    if any(words.search(each) for words in (_CASH, _OTHER_ASSET) for each in (asset_class, kind)):
        return _NO_EQUITY
    if asset_class and not _STOCK.search(asset_class):
        return f"of the unknown asset class {row['asset_class']!r}"
    # Bloomberg gives a line that is not traded seven digits and a letter.
    if row["exchange"].upper().startswith("NO MARKET") or re.fullmatch(r"\d{7}[A-Z]", row["ticker"]):
        return _NO_EQUITY
    if not asset_class and (
        _CASH.search(column_name(row["sector"]))
        or any(_CASH_CODE.fullmatch(row[each]) for each in IDENTIFYING)
        or _CASH_NAME.fullmatch(name)
        or (not row["isin"] and not row["sedol"] and _letters(name) in _currency_names())
    ):
        return _NO_EQUITY
    if _ENTITLEMENT.match(name):
        return "named as rights, warrants or the like"
    return "named as a fund" if FUND_NAME.search(name) else ""


def _why_no_position(identified: bool, shares: float, weight: float) -> str:
    if not identified:
        return "with no identifier"
    if shares == 0:
        return "with no shares"
    return "with a short position" if shares < 0 or (pd.isna(shares) and weight < 0) else ""


def _letters(name: str) -> str:
    return column_name(name).replace("_", "")


@cache
def _currency_names() -> frozenset[str]:
    return frozenset(map(_letters, [*Locale("en").currencies.values(), "Pound Sterling", "Euro Currency"]))


def _without_repeats(stocks: pd.DataFrame, weights: "pd.Series[float]", reading: Reading) -> pd.DataFrame:
    """A row that stands twice counts once, unless the weights only reach 100% with both: then it may be two lots."""
    repeated = stocks.duplicated()
    if not repeated.any():
        return stocks
    repeats = stocks[repeated]
    needed = (stocks["shares"] != "").any() and abs(weights.sum() - 100) < weights[repeats.index].sum() / 4
    told = f"the same row stands earlier in the file for {listing(repeats['name'].unique(), most=8)}"
    text = f"{told}. It may be repeated by mistake, or be another lot of the same size."
    question = Question("repeats", "Repeated rows", text, _REPEATS, int(repeats.index[0]))
    if reading.offer(question, None if needed else "once") == "all":
        reading.warn(f"{told} ({row_numbers(repeats.index)}); all are counted.")
        return stocks
    reading.warn(f"{told} ({row_numbers(repeats.index)}); each is counted once.")
    return stocks[~repeated]

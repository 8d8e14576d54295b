"""B3's index portfolios and its COTAHIST files of quotes."""

import io
import re
from collections.abc import Iterator

import pandas as pd

from methodologies.data.layouts.part import Part, constituent_parts, figures, offer_date, offer_universes, part
from methodologies.data.reading import limits
from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.sheet import Sheet, filled
from methodologies.data.reading.state import PROBLEMS_KEPT, Problem, Reading
from methodologies.data.schemas import DATASETS
from methodologies.errors import DataError
from methodologies.phrases import counted, listing

_BRAZILIAN = {"currency": "BRL", "domicile": "BR", "listing_country": "BR", "exchange": "BVMF"}
_TYPES = {"ON": "common", "PN": "preferred", "UN": "unit", "DR": "bdr"}
_LINE_LENGTH = 245
_CASH_MARKET = b"010"
_EXCEPTIONAL_BDI = ("05", "06", "07", "08", "09", "11")
# First and last position, counted from 1, as B3's layout gives them.
_FIELDS = {
    "date": (3, 10),
    "bdi": (11, 12),
    "ticker": (13, 24),
    "name": (28, 39),
    "kind": (40, 41),
    "close": (109, 121),
    "volume": (153, 170),
    "value": (171, 188),
    "factor": (211, 217),
    "isin": (231, 242),
}
_FIGURES = ("close", "volume", "value", "factor")


def is_portfolio(sheet: Sheet) -> bool:
    return sheet.has("codigo", "acao", "tipo", "qtde_teorica")


def portfolio(sheet: Sheet, reading: Reading) -> list[Part]:
    """A theoretical quantity is the free float, after any capping by B3."""
    title = re.search(r"(\w+) - Carteira.* (\d\d)/(\d\d)/(?:20)?(\d\d)\b", sheet.title)
    day = offer_date(reading, certain_date(f"20{title[4]}-{title[3]}-{title[2]}") if title else None)
    universes = offer_universes(reading, title[1].lower() if title else None)
    reading.require_answers()
    shares = figures(sheet, reading, "qtde_teorica", required=True)
    reading.require_no_problems()
    totals = [filled(cells)[1:2] for _, cells in sheet.footers if filled(cells)[0].lower().startswith("quantidade")]
    if not totals or not totals[0]:
        reading.warn("the closing total is missing. The file may be cut short.")
    elif re.sub(r"\D", "", totals[0][0]) != f"{shares.sum():.0f}":
        raise DataError(
            f"{reading.name}: the quantities add up to {shares.sum():,.0f}, but the file's total is {totals[0][0]}. "
            "Rows are missing or changed; download it again."
        )
    kinds = sheet.text("tipo").str.slice(0, 2).map(_TYPES).fillna("")
    lines = pd.DataFrame({"ticker": sheet.text("codigo"), "name": sheet.text("acao"), "type": kinds, **_BRAZILIAN})
    return constituent_parts(lines, day, universes, shares)


def is_cotahist(content: bytes) -> bool:
    return content[:16].removeprefix(b"\xef\xbb\xbf").startswith(b"00COTAHIST")


def cotahist(content: bytes, reading: Reading) -> list[Part]:
    """Every quote of the cash market, whatever its BDI code. Shares and units also become securities."""
    limits.check_count(reading.name, content.count(b"\n"), limits.ROWS, "rows")
    cash = dict(_cash_lines(content, reading))
    reading.require_no_problems()
    lines = pd.Series(cash, dtype="str")
    if lines.empty:
        raise DataError(f"{reading.name}: the file has no quote of the cash market.")
    quotes = pd.DataFrame({name: lines.str.slice(a - 1, b).str.strip() for name, (a, b) in _FIELDS.items()})
    for name in _FIGURES:
        wrong = quotes[name][~quotes[name].str.fullmatch("[0-9]+")]
        problems = (
            Problem(row, name, cell, "digits", f"{name} is {cell!r}; expected digits")
            for row, cell in zip(wrong.index, wrong.iloc[:PROBLEMS_KEPT], strict=False)
        )
        reading.add_problems(len(wrong), problems)
    reading.require_no_problems()
    close, volume, value, factor = (quotes[name].astype("float64") for name in _FIGURES)
    keys = {name: quotes[name] for name in ("date", "ticker", "isin")}
    prices = part("prices", quotes.index, **keys, close=close / (100 * factor), volume=volume, value_traded=value / 100)
    prices.keeps_unmatched = prices.as_traded = True
    latest = quotes.sort_values("date", kind="stable").drop_duplicates("isin", keep="last")
    latest = latest.drop_duplicates("ticker", keep="last")
    stocks = latest[latest["kind"].isin(["ON", "PN", "UN"]) & latest["ticker"].str.fullmatch(r"\w{4}([3-8]|11)B?")]
    if len(flagged := stocks[stocks["bdi"].isin(_EXCEPTIONAL_BDI)]):
        reading.warn(
            f"B3 marks {listing(sorted(flagged['ticker']), most=25)} with an exceptional status. The prices are "
            "loaded; an index removes a company only on its exceptional_status designation."
        )
    described = stocks[["ticker", "isin", "name"]].assign(type=stocks["kind"].map(_TYPES), **_BRAZILIAN)
    return [Part(DATASETS["securities"], described, "describes", certain_date(quotes["date"].max())), prices]


def _cash_lines(content: bytes, reading: Reading) -> Iterator[tuple[int, str]]:
    count, others, stated = 0, 0, None
    for number, raw in enumerate(io.BytesIO(content), start=1):
        line = raw.rstrip(b"\r\n\x1a")
        count += bool(line)
        if number == 1 or not line:
            continue
        if line.startswith(b"99") and line[31:42].isdigit():
            stated = int(line[31:42])
        elif not line.startswith(b"01") or len(line) != _LINE_LENGTH:
            expected = f"a quote of {_LINE_LENGTH} characters"
            cause = f"the line has {counted(len(line), 'character')}; expected {expected}. The file may be cut short"
            problem = Problem(number, "", line[:60].decode("latin-1"), expected, cause)
            reading.add_problems(1, [problem][: PROBLEMS_KEPT - len(reading.problems)])
        elif line[24:27] == _CASH_MARKET:
            yield number, line.decode("latin-1")
        else:
            others += 1
    if stated is None:
        reading.warn("the file has no trailer, so it is truncated. Download it again.")
    # B3's own count leaves out the header and the trailer in some years.
    elif count not in (stated, stated + 2):
        fault = "It is truncated, or an extract" if count < stated else "Lines were added to it"
        reading.warn(f"the file has {counted(count, 'line')}, but its trailer counts {stated:,}. {fault}.")
    if others:
        reading.warn(f"{counted(others, 'quote')} of odd lots, options and forwards left out.")

"""SDC constituent files and S&P's export of index levels."""

import re
from dataclasses import replace

import pandas as pd

from methodologies.data.layouts.part import Part, days, figures, offer_universes, part
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.sheet import Sheet, filled
from methodologies.data.reading.state import Question, Reading
from methodologies.data.schemas import DATASETS
from methodologies.errors import DataError
from methodologies.phrases import counted

_DESCRIPTION = {
    "security_id": "stock_key",
    "company_id": "gv_key",
    "name": "company",
    "ticker": "ticker",
    "isin": "isin",
    "cusip": "cusip",
    "sedol": "sedol",
    "gics": "gics_code",
    "exchange": "mic",
    "domicile": "country_of_domicile",
    "listing_country": "country_of_listing",
    "currency": "currency_code",
}
_RETURN_TYPES = {"pr": "Price return", "tr": "Total return", "ntr": "Net total return"}
_UNIVERSES = {"s_p_500": "sp500", "s_p_500_esg": "sp500-esg"}


def is_sdc(sheet: Sheet) -> bool:
    return sheet.has("index_code", "effective_date", "stock_key", "shares_outstanding", "index_shares", "iwf")


def sdc(sheet: Sheet, reading: Reading) -> list[Part]:
    """A pro-forma's prices are not those of its effective date, so they are loaded only under a given date."""
    _check_line_count(sheet, reading)
    codes = sheet.text("index_code")
    universes = offer_universes(reading, codes.iloc[0] or None) if codes.nunique() == 1 else None
    text = "prices are loaded only under a date that you give, since a pro-forma's are from before its effective date."
    price_date = reading.offer(Question("price_date", "Date of the prices", text), "")
    reading.require_answers()
    dates = days(sheet.text("effective_date"), reading)
    reading.require_no_problems()
    lines = pd.DataFrame({name: sheet.text(source) for name, source in _DESCRIPTION.items()})
    # An apostrophe was put there to keep a spreadsheet from running the text.
    lines = lines.apply(lambda cells: cells.str.replace(r"^'([=+@-])", r"\1", regex=True))
    shares = {"shares": figures(sheet, reading, "shares_outstanding"), "iwf": figures(sheet, reading, "iwf")}
    members = pd.DataFrame({"date": dates, "universe": codes})
    members["factor"] = _factors(sheet, reading, shares["shares"] * shares["iwf"], members)
    if universes:
        members = pd.concat([members.assign(universe=each) for each in universes])
    parts = [part("shares", lines.index, date=dates, **shares), Part(DATASETS["memberships"], members)]
    if price_date:
        parts.append(part("prices", lines.index, date=price_date, close=figures(sheet, reading, "local_price")))
    described = Part(DATASETS["securities"], lines, "describes", dates.max().date())
    return [described, *(replace(each, role="follows") for each in parts)]


def _factors(
    sheet: Sheet, reading: Reading, float_shares: "pd.Series[float]", members: pd.DataFrame
) -> "pd.Series[float]":
    """The part of each line's float that the index holds, so that the universe has the index's weights."""
    factors = figures(sheet, reading, "awf").fillna(1)
    if not sheet.has("awf"):
        return factors
    held = figures(sheet, reading, "index_shares")
    reading.require_no_problems()
    # Index shares may be rounded to whole ones. A style index has its growth or value factor in them, too.
    differs = ((held - float_shares * factors).abs() > 1 + 1e-4 * held) & (float_shares > 0)
    if differs.any():
        reading.warn("INDEX SHARES are not shares x IWF x AWF, and decide the weight.", differs.index[differs])
        factors = factors.mask(differs, held / float_shares)
    if (factors != 1).any():
        scaled = " Each is divided by the largest, since a factor is at most 1." if (factors > 1).any() else ""
        reading.warn(
            f"AWF is loaded as the membership factor, so the universe has the index's weights.{scaled} "
            "To weight it by float market cap, give the option column.awf=ignore."
        )
    return factors / factors.groupby([members["date"], members["universe"]]).transform("max").clip(lower=1)


def _check_line_count(sheet: Sheet, reading: Reading) -> None:
    footers = (" ".join(filled(cells)) for _, cells in sheet.footers)
    stated = [int(found[1]) for text in footers if (found := re.fullmatch(r"LINE COUNT:? ?(\d+)", text))]
    if stated != [len(sheet.cells)] or sheet.cells.empty:
        says = f"its LINE COUNT is {stated[0]:,}" if stated else "no LINE COUNT ends it"
        raise DataError(f"{reading.name}: the file has {counted(len(sheet.cells), 'row')}, and {says}. Fetch it again.")


def is_level_export(sheet: Sheet) -> bool:
    others = sheet.headers[1:]
    return (
        sheet.position("effective_date") == 0 and bool(others) and all(re.match("S&P|Dow Jones|DJ", h) for h in others)
    )


def level_export(sheet: Sheet, reading: Reading) -> list[Part]:
    """A header such as `S&P 500 (USD) TR` names the series. With no TR or NTR, it is the price return."""
    series = []
    for at, header in enumerate(sheet.headers[1:], start=1):
        words = header.replace("(", " ").replace(")", " ")
        net, total = r"\bNTR\b|Net TR|Net Total Return", r"\bTR\b|Total Return"
        kind = "ntr" if re.search(net, words) else "tr" if re.search(total, words) else "pr"
        currency = re.search(r"\((?!NTR)([A-Z]{3})\)", header)
        name = column_name(re.sub(rf"\(.*?\)|{net}|{total}|\bIndex\b", "", header))
        key = "" if len(sheet.headers) == 2 else f".{sheet.names[at]}"
        universe = Question(f"universe{key}", f"Universe of {header}", f"whose levels are {header}?", example="ID")
        money = Question(f"currency{key}", f"Currency of {header}", f"{header} names no currency.", example="USD")
        returns = Question(f"return_type{key}", f"Return type of {header}", "from the header.", _RETURN_TYPES)
        answers = {
            "universe": reading.offer(universe, _UNIVERSES.get(name)),
            "currency": currency[1] if currency else reading.offer(money, "USD" if name in _UNIVERSES else None),
            "return_type": reading.offer(returns, kind),
        }
        level = sheet.column(at, "level").astype("str").fillna("").str.strip()
        series.append(pd.DataFrame({"date": sheet.text("effective_date"), "level": level, **answers})[level != ""])
    reading.require_answers()
    return [Part(DATASETS["benchmark_levels"], pd.concat(series))]

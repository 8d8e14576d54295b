"""What a fund's holdings tell of each stock. What they do not tell is left blank."""

import re

import pandas as pd

from methodologies.data.identifiers.codes import fault_of, is_damaged, whole_cusips, whole_sedol
from methodologies.data.layouts.holdings.columns import option_for
from methodologies.data.layouts.holdings.currencies import currencies, quoted_prices
from methodologies.data.reading.headers import IGNORE, column_name
from methodologies.data.reading.names import EXCHANGE_COUNTRIES, country_code, exchange_code, gics_code
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Problem, Reading
from methodologies.phrases import listing

_LENGTHS = {"isin": 12, "cusip": 9, "sedol": 7}
_TYPES = {
    "preferred": "preferred|preference|vorzug",
    "adr": "american_deposit|(^|_)adrs?(_|$)",
    "gdr": "global_deposit|(^|_)gdrs?(_|$)",
}
_ICB = {"technology", "technologie", "tecnologia", "basic_materials", "grundstoffe", "consumer_goods", "oil_gas"}


def securities(
    sheet: Sheet, fields: pd.DataFrame, stocks: pd.DataFrame, manager: str, reading: Reading
) -> pd.DataFrame:
    """`stocks` are the rows of `fields` that make the list."""
    lines = stocks[["ticker", "name"]].join([_codes(sheet, stocks, reading), _places(stocks, reading)])
    lines = lines.join(currencies(fields, lines, manager, reading))
    kinds = (stocks["asset_class"] + " " + stocks["type"] + " " + stocks["receipt_type"]).map(column_name)
    return lines.assign(
        gics=_gics(stocks, manager, reading),
        type=kinds.map(lambda kind: next((name for name, words in _TYPES.items() if re.search(words, kind)), "")),
        quoted_price=quoted_prices(fields, lines["currency"], reading),
    )


def _codes(sheet: Sheet, stocks: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    codes = stocks[list(_LENGTHS)].apply(lambda text: text.str.upper())
    codes["sedol"] = codes["sedol"].map(whole_sedol)
    codes["cusip"] = whole_cusips(codes["cusip"].tolist())
    for kind, length in _LENGTHS.items():
        for number, code in codes[kind][~codes[kind].str.fullmatch(f"([0-9A-Z*@#]{{{length}}})?")].items():
            row, written = int(str(number)), stocks[kind][number]
            fault = "a spreadsheet took it for a number" if is_damaged(code) else f"expected {length} characters"
            cure = f"Download the file again, or give the option {option_for(sheet, kind)}={IGNORE}"
            cause = f"the {kind.upper()} of {stocks['name'][number]} is {written!r}; {fault}. {cure}"
            reading.add_problems(1, [Problem(row, kind, written, f"{length} characters", cause)])
    reading.require_no_problems()
    codes = codes.mask(codes == "", _identifiers(stocks, codes["sedol"], reading))
    # Where there is no CUSIP, iShares writes S and the SEDOL, and SPDR adds 90 to the SEDOL's first six characters.
    sedols = codes["sedol"]
    made_up = codes["cusip"].str.slice(0, 8).eq("S" + sedols) | codes["cusip"].str.slice(0, 8).eq(sedols.str[:6] + "90")
    return pd.DataFrame(codes.assign(cusip=codes["cusip"].mask(made_up, "")))


def _identifiers(stocks: pd.DataFrame, sedols: "pd.Series[str]", reading: Reading) -> pd.DataFrame:
    """A column that may hold any code, as a column for each."""
    text = stocks["identifier"].str.upper()
    is_isin = text.str.fullmatch("[A-Z]{2}[0-9A-Z]{9}[0-9]")
    padded = text.map(whole_sedol)
    valid = padded.map(lambda each: len(each) == 7 and not fault_of("sedol", each)).astype(bool)
    # One in ten CUSIPs that have lost zeros passes for a SEDOL, so digits alone need the rest of the column.
    short = (text != "") & (text.str.len() <= 7)
    of_sedols = bool(valid[short].all() and (short.sum() > 2 or short.sum() == (text != "").sum()))
    is_sedol = (padded == sedols) | (valid & (sedols == "") & (~text.str.isdigit() | of_sedols))
    may_be_either = valid & (sedols == "") & ~is_sedol
    cusips = text.mask(is_isin | is_sedol, "")
    cusips = pd.Series(whole_cusips(cusips.tolist()), text.index, dtype="str")
    is_cusip = cusips.str.fullmatch("[0-9A-Z*@#]{9}") & ~may_be_either
    if len(unread := text[(text != "") & ~(is_isin | is_sedol | is_cusip)]):
        told = listing(unread + " of " + stocks["name"][unread.index], most=5)
        reading.warn(f"an identifier that is not certainly a CUSIP, SEDOL or ISIN is not used: {told}.", unread.index)
    found = {"isin": text.where(is_isin), "cusip": cusips.where(is_cusip), "sedol": padded.where(is_sedol)}
    return pd.DataFrame(found).fillna("")


def _places(stocks: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    exchanges = stocks["exchange"].map(exchange_code)
    strange = ~exchanges.str.fullmatch("([A-Z0-9]{4})?")
    if strange.any():
        names = listing(exchanges[strange].unique(), most=5)
        reading.warn(f"no MIC is known for {names}, so the exchange is left open.", exchanges.index[strange])
    countries = stocks[["location", "listing_country"]].map(country_code)
    for text in (countries[name] for name in countries):
        if len(unknown := text[~text.str.fullmatch("([A-Z]{2})?")]):
            reading.warn(f"no country is known as {listing(unknown.unique(), 'or', most=5)}.", unknown.index)
    countries = countries.where(countries.map(lambda code: bool(re.fullmatch("[A-Z]{2}", code))), "")
    return pd.DataFrame(
        {
            "domicile": countries["location"],
            "listing_country": exchanges.map(EXCHANGE_COUNTRIES).fillna(countries["listing_country"]),
            "exchange": exchanges.mask(strange, ""),
        }
    )


def _gics(stocks: pd.DataFrame, manager: str, reading: Reading) -> "pd.Series[str]":
    """The sector, or the industry where that lies within it."""
    has_sectors = (stocks["sector"] != "").any()
    names = stocks["sector" if has_sectors else "industry"]
    codes = _gics_codes(names, 2)
    unknown = (names != "") & (codes == "")
    # Vanguard's FTSE funds use the ICB, which has some of the same names for other sets of companies.
    if manager == "Vanguard" and (unknown.mean() > 0.2 or _ICB.intersection(names.map(column_name))):
        reading.warn("the sectors are not those of the GICS, and are not used.")
        return pd.Series("", stocks.index, dtype="str")
    if unknown.any():
        told = listing(names[unknown].unique(), most=5)
        reading.warn(f"no GICS code is known for {told}, so the sector is left open.", names.index[unknown])
    finer = _gics_codes(stocks["industry"], 6) if has_sectors else codes
    return finer.where((finer != "") & (finer.str.slice(0, 2) == codes), codes)


def _gics_codes(names: "pd.Series[str]", digits: int) -> "pd.Series[str]":
    codes = names.map({name: gics_code(name, digits) for name in names.unique()})
    return codes.where(codes.str.isdigit(), "")

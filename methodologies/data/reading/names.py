"""Codes for the names that files use in their place. An unknown name stays as it is, to be refused as a code."""

import re
from functools import cache
from importlib import resources

import yaml

from methodologies.data.reading.headers import column_name

# fmt: off
_COUNTRY_NAMES = {
    "uk": "GB", "great_britain": "GB", "u_s": "US", "u_s_a": "US", "korea": "KR", "korea_south": "KR",
    "republic_of_korea": "KR", "russia": "RU", "turkey": "TR", "brasil": "BR", "estados_unidos": "US",
    "the_netherlands": "NL", "macau": "MO", "uae": "AE", "대한민국": "KR", "한국": "KR", "미국": "US",
}
# Each exchange's MIC and country, under the start of the names that fund managers give it.
_EXCHANGES = {
    "XNYS US": "new_york_stock_exchange nyse", "XNAS US": "nasdaq", "BATS US": "cboe_bzx", "ARCX US": "nyse_arca",
    "XASE US": "nyse_mkt nyse_american", "XTSE CA": "toronto tsx", "XMEX MX": "bolsa_mexicana",
    "BVMF BR": "b3 xbsp bovespa bm_fbovespa", "XSGO CL": "santiago", "XBOG CO": "bolsa_de_valores_de_colombia",
    "XLON GB": "london lse", "XETR DE": "xetra deutsche_boerse_xetra", "XSWX CH": "six_swiss",
    "XPAR FR": "nyse_euronext_euronext_paris euronext_paris", "XAMS NL": "euronext_amsterdam",
    "XBRU BE": "nyse_euronext_euronext_brussels euronext_brussels", "XMIL IT": "borsa_italiana",
    "XLIS PT": "nyse_euronext_euronext_lisbon euronext_lisbon", "XMAD ES": "bolsa_de_madrid",
    "XWBO AT": "wiener_boerse", "XDUB IE": "irish_stock_exchange", "XOSL NO": "oslo_bors",
    "XCSE DK": "omx_nordic_exchange_copenhagen", "XSTO SE": "nasdaq_omx_nordic", "XHEL FI": "nasdaq_omx_helsinki",
    "XWAR PL": "warsaw", "XIST TR": "istanbul", "XTAE IL": "tel_aviv", "XJSE ZA": "johannesburg",
    "XSAU SA": "saudi_stock_exchange", "XTKS JP": "tokyo", "XHKG HK": "hong_kong", "XSES SG": "singapore_exchange",
    "XKRX KR": "korea_exchange_stock_market krx kospi", "XKOS KR": "korea_exchange_kosdaq kosdaq",
    "XTAI TW": "taiwan_stock_exchange", "XSHG CN": "shanghai", "XSHE CN": "shenzhen",
    "XNSE IN": "national_stock_exchange_of_india", "XKLS MY": "bursa_malaysia", "XIDX ID": "indonesia_stock_exchange",
    "XBKK TH": "stock_exchange_of_thailand", "XPHS PH": "philippine_stock_exchange", "XASX AU": "asx",
    "XNZE NZ": "new_zealand_exchange",
}
# fmt: on
_EXCHANGE_NAMES = {name: key[:4] for key, names in _EXCHANGES.items() for name in names.split()}
EXCHANGE_COUNTRIES = {key[:4]: key[5:] for key in _EXCHANGES}
NO_EXCHANGE = "XXXX"
"""ISO 10383's code for no market."""
_SECTOR_NAMES = {"communication": "50", "telecommunications": "50", "technology": "45"}


@cache
def _countries() -> dict[str, str]:
    # Imported here because most files hold codes.
    import pycountry

    fields = ("alpha_3", "name", "official_name", "common_name")
    found = {column_name(getattr(each, name, "")): each.alpha_2 for each in pycountry.countries for name in fields}
    return found | _COUNTRY_NAMES | {"": ""}


def country_code(text: str) -> str:
    if re.fullmatch("[A-Za-z]{2}", text):
        return _COUNTRY_NAMES.get(text.lower(), text.upper())
    return _countries().get(column_name(text.removeprefix("Location:"))) or text


def currency_code(text: str) -> str:
    """`GBp` and `ZAc` are hundredths, so only a code that is all in lower case is put in capitals."""
    return text.upper() if text.islower() else text


def exchange_code(text: str) -> str:
    name = column_name(text)
    if name in _EXCHANGE_NAMES:
        return _EXCHANGE_NAMES[name]
    # These two begin the names of exchanges in several countries.
    starts = [start for start in _EXCHANGE_NAMES if name.startswith(f"{start}_") and start not in ("nyse", "nasdaq")]
    if starts:
        return _EXCHANGE_NAMES[max(starts, key=len)]
    return text.upper() if len(text) == 4 else text


def _letters(name: str) -> str:
    return column_name(name).replace("_and_", "_").replace("_", "")


@cache
def _gics() -> list[dict[str, list[str]]]:
    """The codes of each name, shortest first: in the present structure, then in the one before it."""
    text = resources.files(__package__).joinpath("gics_names.yaml").read_text(encoding="utf-8")
    editions = []
    for names in yaml.load(text, yaml.BaseLoader).values():
        codes: dict[str, list[str]] = {}
        for code in sorted(names, key=len):
            codes.setdefault(_letters(names[code]), []).append(code)
        editions.append(codes)
    return editions


def gics_codes(name: str) -> list[str]:
    return [code for edition in _gics() for code in edition.get(_letters(name), [])]


def gics_code(text: str, digits: int | None = None) -> str:
    """A name used at several levels takes that of `digits`; else the broadest that is an industry group or finer."""
    if not text or text[0].isdigit():
        return text
    codes = gics_codes(text)
    wanted = [code for code in codes if len(code) == digits]
    if not wanted and len(codes) > 1 and codes[0] in ("10", "15", "55"):
        # These sectors have one industry group, which has the same name.
        wanted = codes[1:]
    return next(iter(wanted or codes), _SECTOR_NAMES.get(_letters(text), text))

"""Codes for the names that files use in their place. An unknown name stays as it is, to be refused as a code."""

import re
from functools import cache
from importlib import resources

import yaml

from methodologies.data.reading.headers import column_name
from methodologies.data.reading.languages import country_names, sector_code

# fmt: off
_COUNTRY_NAMES = {
    "uk": "GB", "great_britain": "GB", "u_s": "US", "u_s_a": "US", "korea": "KR", "korea_south": "KR",
    "republic_of_korea": "KR", "russia": "RU", "turkey": "TR", "brasil": "BR", "estados_unidos": "US",
    "the_netherlands": "NL", "macau": "MO", "uae": "AE", "대한민국": "KR", "한국": "KR", "미국": "US",
    "großbritannien": "GB", "grossbritannien": "GB", "coree": "KR", "corea": "KR", "coreia": "KR", "olanda": "NL",
    "holanda": "NL", "bermudas": "BM", "kaiman_inseln": "KY", "faroer_inseln": "FO", "米国": "US", "英国": "GB",
}
# Each exchange's MIC and country, under the start of the names that fund managers give it.
_EXCHANGES = {
    "XNYS US": "new_york_stock_exchange nyse", "BATS US": "cboe_bzx bats_exchange", "ARCX US": "nyse_arca",
    "XNAS US": "nasdaq nasdaq_national_market nasdaq_ngs nasdaq_nms nasdaq_global nasdaq_capital nasdaq_stock_market",
    "XASE US": "nyse_mkt nyse_american nyse_amex american_stock_exchange",
    "OOTC US": "non_nms_quotation_service other_otc otc_markets",
    "XTSE CA": "toronto tsx", "XTSX CA": "tsx_venture", "NEOE CA": "cboe_canada neo_exchange aequitas_neo",
    "XCNQ CA": "canadian_securities_exchange canadian_national_stock_exchange",
    "XMEX MX": "bolsa_mexicana mexican_stock_exchange mexico_stock_exchange",
    "BVMF BR": "b3 xbsp bovespa bm_fbovespa sao_paulo", "XSGO CL": "santiago bolsa_de_comercio_de_santiago",
    "XBOG CO": "bolsa_de_valores_de_colombia", "XLIM PE": "bolsa_de_valores_de_lima lima_stock_exchange",
    "XBUE AR": "bolsa_de_comercio_de_buenos_aires buenos_aires",
    "XLON GB": "london lse", "XETR DE": "xetra deutsche_boerse_xetra deutsche_borse_xetra",
    "XFRA DE": "deutsche_boerse_ag deutsche_borse_ag frankfurt boerse_frankfurt",
    "XHAM DE": "hanseatische_wertpapierboerse_hamburg", "XDUS DE": "boerse_duesseldorf", "XSTU DE": "boerse_stuttgart",
    "XMUN DE": "boerse_muenchen", "XBER DE": "boerse_berlin",
    "XSWX CH": "six_swiss swiss_exchange scoach_switzerland",
    "XPAR FR": "nyse_euronext_euronext_paris euronext_paris euronext_growth_paris paris_stock_exchange",
    "XAMS NL": "euronext_amsterdam nyse_euronext_euronext_amsterdam",
    "XBRU BE": "nyse_euronext_euronext_brussels euronext_brussels",
    "XMIL IT": "borsa_italiana milan_stock_exchange euronext_milan",
    "XLIS PT": "nyse_euronext_euronext_lisbon euronext_lisbon",
    "XMAD ES": "bolsa_de_madrid madrid_stock_exchange mercado_continuo bme_bolsas",
    "XWBO AT": "wiener_boerse wiener_borse vienna", "XDUB IE": "irish_stock_exchange euronext_dublin",
    "XOSL NO": "oslo euronext_oslo", "XLUX LU": "luxembourg_stock_exchange",
    "XCSE DK": "omx_nordic_exchange_copenhagen copenhagen nasdaq_copenhagen nasdaq_omx_copenhagen",
    "XSTO SE": "nasdaq_omx_nordic stockholm nasdaq_stockholm nasdaq_omx_stockholm first_north_sweden",
    "XHEL FI": "nasdaq_omx_helsinki helsinki nasdaq_helsinki", "XICE IS": "nasdaq_omx_iceland nasdaq_iceland",
    "XTAL EE": "nasdaq_omx_tallinn nasdaq_tallinn", "XLIT LT": "nasdaq_omx_vilnius nasdaq_vilnius",
    "XWAR PL": "warsaw", "XPRA CZ": "prague", "XBUD HU": "budapest", "ASEX GR": "athens",
    "XBSE RO": "bucharest spot_regulated_market_bvb", "XLJU SI": "ljubljana", "XZAG HR": "zagreb",
    "MISX RU": "standard_classica_forts moscow micex", "XIST TR": "istanbul borsa_istanbul",
    "XTAE IL": "tel_aviv", "XSAU SA": "saudi_stock_exchange saudi_exchange tadawul", "DSMD QA": "qatar",
    "XADS AE": "abu_dhabi", "XDFM AE": "dubai_financial_market", "DIFX AE": "nasdaq_dubai", "XKUW KW": "kuwait",
    "XBAH BH": "bahrain", "XMUS OM": "muscat", "XAMM JO": "amman", "XJSE ZA": "johannesburg jse",
    "XCAI EG": "egyptian_exchange", "XCAS MA": "casablanca", "XNAI KE": "nairobi", "XNSA NG": "nigerian",
    "XTKS JP": "tokyo 東京証券取引所", "XNGO JP": "nagoya", "XHKG HK": "hong_kong hkex 香港交易所",
    "XSES SG": "singapore_exchange singapore_stock_exchange sgx",
    "XKRX KR": "korea_exchange_stock_market korea_stock_exchange krx kospi", "XKOS KR": "korea_exchange_kosdaq kosdaq",
    "XTAI TW": "taiwan_stock_exchange", "ROCO TW": "gretai taipei_exchange",
    "XSHG CN": "shanghai 上海證券交易所", "XSHE CN": "shenzhen 深圳證券交易所", "BJSE CN": "beijing_stock_exchange",
    "XNSE IN": "national_stock_exchange_of_india", "XBOM IN": "bse_ltd bombay", "XKAR PK": "karachi pakistan",
    "XDHA BD": "dhaka", "XCOL LK": "colombo", "XKAZ KZ": "kazakhstan_stock_exchange",
    "XKLS MY": "bursa_malaysia kuala_lumpur", "XIDX ID": "indonesia_stock_exchange jakarta",
    "XBKK TH": "stock_exchange_of_thailand", "XPHS PH": "philippine_stock_exchange",
    "XSTC VN": "hochiminh ho_chi_minh", "HSTC VN": "hanoi",
    "XASX AU": "asx australian_stock_exchange australian_securities_exchange",
    "XNZE NZ": "new_zealand_exchange new_zealand_stock_exchange nzx",
}
# fmt: on
_EXCHANGE_NAMES = {name: key[:4] for key, names in _EXCHANGES.items() for name in names.split()}
EXCHANGE_COUNTRIES = {key[:4]: key[5:] for key in _EXCHANGES}
NO_EXCHANGE = "XXXX"
"""ISO 10383's code for no market."""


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
    name = text.removeprefix("Location:")
    if code := _countries().get(column_name(name)):
        return code
    if code := country_names().get(column_name(name).replace("_", "")):
        return code
    # Brackets may hold another name of the country, as in Großbritannien (UK).
    both = re.fullmatch(r"([^()]+) \(([^()]+)\)", name)
    return country_code(both[1]) if both and country_code(both[1]) == country_code(both[2]) else text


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
    return next(iter(wanted or codes), sector_code(text) or text)

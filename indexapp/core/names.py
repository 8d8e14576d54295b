"""The names that people read in place of ids. What has no known name, such as a user's own universe, keeps its id."""

import re
from collections.abc import Iterable, Mapping

from methodologies import catalogue_ids
from methodologies.host import REGIONS, WEEKDAYS, datasets_of, listing, shipped_definition

_UNIVERSES = {
    "sp-asia-pacific-developed-ex-anz-largemidcap": (
        "S&P Asia Pacific Developed ex-Australia & New Zealand LargeMidCap"
    ),
    "sp-asia-pacific-developed-ex-korea-largemidcap": "S&P Asia Pacific Developed ex Korea LargeMidCap",
    "sp-asia-pacific-developed-largemidcap": "S&P Asia Pacific Developed LargeMidCap",
    "sp-asia-pacific-emerging-largemidcap": "S&P Asia Pacific Emerging LargeMidCap",
    "sp-asia-pacific-emerging-plus-largemidcap": "S&P Asia Pacific Emerging Plus LargeMidCap",
    "sp-asia-50": "S&P Asia 50",
    "sp-asx-200": "S&P/ASX 200",
    "sp-asx-300": "S&P/ASX 300",
    "sp-asx-all-australian-50": "S&P/ASX All Australian 50",
    "sp-brazil-bmi": "S&P Brazil BMI",
    "sp-brazil-smallcap": "S&P Brazil SmallCap",
    "sp-canada-largemidcap": "S&P Canada LargeMidCap",
    "sp-developed-bmi": "S&P Developed BMI",
    "sp-developed-ex-na-korea-largemidcap": "S&P Developed ex-North America & Korea LargeMidCap",
    "sp-developed-largemidcap": "S&P Developed LargeMidCap",
    "sp-emerging-bmi": "S&P Emerging BMI",
    "sp-emerging-largemidcap": "S&P Emerging LargeMidCap",
    "sp-emerging-plus-largemidcap": "S&P Emerging Plus LargeMidCap",
    "sp-europe-350": "S&P Europe 350",
    "sp-europe-developed-largemidcap": "S&P Europe Developed LargeMidCap",
    "sp-europe-emerging-largemidcap": "S&P Europe Emerging LargeMidCap",
    "sp-global-1200": "S&P Global 1200",
    "sp-global-bmi": "S&P Global BMI",
    "sp-global-commodity-resources": "S&P Global Commodity and Resources",
    "sp-global-ex-anz-largemidcap": "S&P Global ex-Australia & New Zealand LargeMidCap",
    "sp-global-largemidcap": "S&P Global LargeMidCap",
    "sp-ipsa": "S&P IPSA",
    "sp-japan-500": "S&P Japan 500",
    "sp-korea-largemidcap": "S&P Korea LargeMidCap",
    "sp-latin-america-40": "S&P Latin America 40",
    "sp-latin-america-emerging-largemidcap": "S&P Latin America Emerging LargeMidCap",
    "sp-mea-developed-largemidcap": "S&P Mid-East and Africa Developed LargeMidCap",
    "sp-mea-emerging-largemidcap": "S&P Mid-East and Africa Emerging LargeMidCap",
    "sp-north-america-largemidcap": "S&P North America LargeMidCap",
    "sp-south-africa-dsw-capped": "S&P South Africa Domestic Shareholder Weighted (DSW) Capped",
    "sp-topix-150": "S&P/TOPIX 150",
    "sp-tsx-60": "S&P/TSX 60",
    "sp-united-states-largemidcap": "S&P United States LargeMidCap",
    "sp-world": "S&P World",
    "sp1500": "S&P Composite 1500",
    "sp400": "S&P MidCap 400",
    "sp500": "S&P 500",
    "sp500-growth": "S&P 500 Growth",
    "sp500-value": "S&P 500 Value",
    "sp600": "S&P SmallCap 600",
}
_EXCHANGES = {
    "AIXK": "Astana International Exchange",
    "ARCX": "NYSE Arca",
    "ASEX": "Athens Exchange",
    "BATS": "Cboe BZX",
    "BVMF": "B3",
    "CMES": "Chicago Mercantile Exchange",
    "IEPA": "ICE Futures US",
    "XAMS": "Euronext Amsterdam",
    "XASE": "NYSE American",
    "XASX": "Australian Securities Exchange",
    "XBDA": "Bermuda Stock Exchange",
    "XBEL": "Belgrade Stock Exchange",
    "XBKK": "Stock Exchange of Thailand",
    "XBOG": "Colombia Stock Exchange",
    "XBOM": "BSE India",
    "XBRA": "Bratislava Stock Exchange",
    "XBRU": "Euronext Brussels",
    "XBSE": "Bucharest Stock Exchange",
    "XBUD": "Budapest Stock Exchange",
    "XBUE": "Buenos Aires Stock Exchange",
    "XCBF": "Cboe Futures Exchange",
    "XCSE": "Nasdaq Copenhagen",
    "XCYS": "Cyprus Stock Exchange",
    "XDFM": "Dubai Financial Market",
    "XDUB": "Euronext Dublin",
    "XDUS": "Düsseldorf Stock Exchange",
    "XEEE": "European Energy Exchange",
    "XETR": "Xetra",
    "XEUR": "Eurex",
    "XFRA": "Frankfurt Stock Exchange",
    "XHAM": "Hamburg Stock Exchange",
    "XHEL": "Nasdaq Helsinki",
    "XHKG": "Hong Kong Stock Exchange",
    "XICE": "Nasdaq Iceland",
    "XIDX": "Indonesia Stock Exchange",
    "XIST": "Borsa Istanbul",
    "XJSE": "Johannesburg Stock Exchange",
    "XKAR": "Pakistan Stock Exchange",
    "XKLS": "Bursa Malaysia",
    "XKRX": "Korea Exchange",
    "XLIM": "Lima Stock Exchange",
    "XLIS": "Euronext Lisbon",
    "XLIT": "Nasdaq Vilnius",
    "XLJU": "Ljubljana Stock Exchange",
    "XLON": "London Stock Exchange",
    "XLUX": "Luxembourg Stock Exchange",
    "XMAD": "Madrid Stock Exchange",
    "XMEX": "Mexican Stock Exchange",
    "XMIL": "Borsa Italiana",
    "XMOS": "Moscow Exchange",
    "XNAS": "Nasdaq",
    "XNCM": "Nasdaq Capital Market",
    "XNGS": "Nasdaq Global Select Market",
    "XNMS": "Nasdaq Global Market",
    "XNSE": "National Stock Exchange of India",
    "XNYS": "New York Stock Exchange",
    "XNZE": "New Zealand Exchange",
    "XOSL": "Oslo Børs",
    "XPAR": "Euronext Paris",
    "XPHS": "Philippine Stock Exchange",
    "XPRA": "Prague Stock Exchange",
    "XRIS": "Nasdaq Riga",
    "XSAU": "Saudi Exchange",
    "XSES": "Singapore Exchange",
    "XSGO": "Santiago Stock Exchange",
    "XSHE": "Shenzhen Stock Exchange",
    "XSHG": "Shanghai Stock Exchange",
    "XSTO": "Nasdaq Stockholm",
    "XSTU": "Stuttgart Stock Exchange",
    "XSWX": "SIX Swiss Exchange",
    "XTAE": "Tel Aviv Stock Exchange",
    "XTAI": "Taiwan Stock Exchange",
    "XTAL": "Nasdaq Tallinn",
    "XTKS": "Tokyo Stock Exchange",
    "XTSE": "Toronto Stock Exchange",
    "XWAR": "Warsaw Stock Exchange",
    "XWBO": "Vienna Stock Exchange",
    "XZAG": "Zagreb Stock Exchange",
}
_ABBREVIATIONS = {"min": "minimum", "max": "maximum"} | {
    word.lower(): word for word in ("AWF", "ESG", "FMC", "GICS", "IWF", "MDVT", "MSA", "RBICS")
}
_TERMS = {"fmc": "FMC", "mdvt": "MDVT", "china_a": "China A", "china_b": "China B", "china_h": "China H"}
_LIST = re.compile(r"(?<=the )\S+(?= list of \d{4}-)")
_ID = re.compile(r"\w+(?:-\w+)*")


def universe_name(universe: str) -> str:
    """Of a parent index, or any other list in `memberships`."""
    return _UNIVERSES.get(universe, universe)


def exchange_name(code: str) -> str:
    """Of an exchange by its MIC, or of an index's calendar."""
    if code in REGIONS:
        return f"Exchanges of {REGIONS[code].title}"
    return "Weekdays" if code == WEEKDAYS else _EXCHANGES.get(code, code)


def dataset_name(dataset: str) -> str:
    return found.title if (found := datasets_of().get(dataset)) else dataset


def dataset_names(datasets: Iterable[str]) -> str:
    return listing(map(dataset_name, datasets))


def parameter_name(path: str) -> str:
    """`stock_cap_pct` is "Stock cap (%)". The steps of a dotted path are joined by commas."""
    text = ", ".join(map(_step_name, path.split(".")))
    return text[:1].upper() + text[1:]


def _step_name(step: str) -> str:
    words = " ".join(_ABBREVIATIONS.get(word, word) for word in step.removesuffix("_pct").split("_"))
    return f"{words} (%)" if step.endswith("_pct") else words


def with_list_names(reason: str) -> str:
    """For a security's reason, which may quote a person: only "the sp500 list of 2025-03-31" and its like change."""
    return _LIST.sub(lambda found: universe_name(found[0]), reason)


def with_names(sentence: str, more: Mapping[str, str] | None = None) -> str:
    """A rule's description, with names for its universes, exchanges, catalogue indices and any `more` ids.

    It is not for a person's own words, or for text that holds tickers, which can look like a MIC.
    """
    known, indices = {**_UNIVERSES, **_EXCHANGES, **_TERMS, **(more or {})}, catalogue_ids()

    def name(found: re.Match[str]) -> str:
        word = found[0]
        return known.get(word) or (shipped_definition(word).name if word in indices else word)

    return _ID.sub(name, sentence)

"""The marks by which vendors name a market."""

from typing import NamedTuple


class Place(NamedTuple):
    """`exchange` is a MIC, and is blank for a mark that covers a whole country."""

    country: str
    exchange: str = ""


# Under each country and MIC: the suffixes of Yahoo, Refinitiv, Alpha Vantage and Stooq, then Bloomberg's codes.
# .A, .B and .C are left out, because they far more often name a share class than a small exchange.
# fmt: off
_MARKS = {
    "US": ".US .K .PK US UV PQ UU", "US XNYS": ".N UN", "US XNAS": ".O .OQ UW UQ UR", "US XASE": "UA",
    "US ARCX": ".P UP", "US BATS": ".Z UF",
    "CA": "CN", "CA XTSE": ".TO .TRT CT", "CA XTSX": ".V .TRV CV", "CA XCNQ": ".CN CF", "CA NEOE": ".NE",
    "MX": "MM", "MX XMEX": ".MX MF", "BR": "BZ", "BR BVMF": ".SA .SAO BS", "CL": "CI", "CL XSGO": ".SN CC",
    "CO": "CB", "CO XBOG": ".CL CX", "PE XLIM": ".LM PE", "AR": "AR", "AR XBUE": ".BA AF", "VE BVCA": ".CR VC",
    "GB": ".UK", "GB XLON": ".L .IL .LON LN LI", "IE XDUB": ".IR .I ID",
    "DE": "GR", "DE XETR": ".DE .DEX GY", "DE XFRA": ".F .FRK GF", "DE XBER": ".BE GB", "DE XDUS": ".DU GD",
    "DE XHAM": ".HM GH", "DE XHAN": ".HA GI", "DE XMUN": ".MU GM", "DE XSTU": ".SG GS",
    "FR XPAR": ".PA .PAR FP", "NL XAMS": ".AS .AMS NA", "BE XBRU": ".BR .BRU BB", "PT XLIS": ".LS .LIS PL",
    "LU XLUX": ".LU LX", "IT XMIL": ".MI IM", "ES": "SM", "ES XMAD": ".MC SQ", "AT XWBO": ".VI AV",
    "CH": "SW", "CH XSWX": ".SW .S .VX SE VX", "SE": "SS", "SE XSTO": ".ST SF", "DK XCSE": ".CO DC",
    "NO XOSL": ".OL NO", "FI XHEL": ".HE FH", "IS XICE": ".IC IR", "EE XTAL": ".TL ET", "LV XRIS": ".RG LR",
    "LT XLIT": ".VS LH", "PL XWAR": ".WA PW", "CZ": "CP", "CZ XPRA": "CK", "HU XBUD": ".BD .BU HB",
    "RO XBSE": ".RO RO RE", "GR XATH": ".AT GA", "TR XIST": ".IS TI", "RU": "RU", "RU MISX": ".ME .MM RM RX",
    "IL XTAE": ".TA IT", "ZA XJSE": ".JO .J SJ", "EG": "EY", "EG XCAI": ".CA EC", "SA XSAU": ".SR .SAU .SE AB",
    "QA DSMD": ".QA QD", "KW XKUW": ".KW KK", "AE": ".AE UH", "AE XADS": ".AD DH", "AE XDFM": "DB",
    "MA XCAS": ".CS MC",
    "JP": ".JP JP", "JP XTKS": ".T JT", "HK XHKG": ".HK HK", "SG XSES": ".SI SP",
    "KR": "KS", "KR XKRX": ".KS KP", "KR XKOS": ".KQ KQ", "TW": "TT", "TW XTAI": ".TW", "TW ROCO": ".TWO",
    "CN": "CH", "CN XSHG": ".SS .SH .SHH CG C1", "CN XSHE": ".SZ .SHZ CS C2", "CN BJSE": ".BJ",
    "IN": "IN", "IN XNSE": ".NS .NSE IS", "IN XBOM": ".BO .BSE IB", "PK XKAR": ".KA PA",
    "MY XKLS": ".KL MK", "ID XIDX": ".JK IJ", "TH XBKK": ".BK TB", "PH XPHS": ".PS PM", "VN": ".VN VN",
    "AU": "AU", "AU XASX": ".AX AT", "NZ XNZE": ".NZ NZ",
}
# fmt: on
MARKS = {mark: Place(*place.split()) for place, marks in _MARKS.items() for mark in marks.split()}
"""By a suffix with its dot, or by a Bloomberg code."""
# Prague's suffix is also how North American exchanges write a preferred share.
MARKS[".PR"] = Place("CZ", "XPRA")

COUNTRIES = {place.exchange: place.country for place in MARKS.values() if place.exchange}
"""The country of each exchange that has a mark."""
OWN_TICKERS = ("XSHG", "XSHE", "BJSE")
"""Exchanges that give out tickers without regard to the others of their country: 000001 is on two of them."""

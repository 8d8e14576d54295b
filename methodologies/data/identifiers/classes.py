"""What kind of share a line is, and whether two lines are one company's, from their names, tickers and codes."""

import re
from collections.abc import Mapping
from typing import Any

from methodologies.data.identifiers.codes import cusip_in, fault_of
from methodologies.data.identifiers.names import is_respelling, is_same_company, read_name
from methodologies.data.identifiers.tickers import as_written, letters, listing_of

_Line = Mapping[str, Any]
_RECEIPTS = ("adr", "gdr", "bdr")
_B3_TYPES = {r"[4-8]B?": "preferred", r"11B?": "unit", r"3[1-59]": "bdr"}
_KOREAN_PREFERRED = r"\d{5}[579K-N]"
NONE, BY_NAME, BY_TICKER, BY_CODE = range(4)
"""How surely two lines are one company's."""


def plain_ticker(line: _Line) -> str:
    """A line's ticker, less the mark of its own market. Any other ending is a class, as in MKC.V in New York."""
    named = listing_of(line["ticker"])
    return named.ticker if named.country == line["listing_country"] else as_written(line["ticker"])


def type_of(line: _Line) -> str:
    """One of the `type`s of securities. A Thai NVDR has none of its own, and is common stock."""
    name, ticker, country = read_name(line["name"]), plain_ticker(line).upper(), line["listing_country"]
    if country == "CN":
        foreign = line["currency"] in ("USD", "HKD") or re.fullmatch(r"(900|20[01])\d{3}", ticker)
        return "china_b" if foreign or name.letter == "B" else "china_a"
    if country == "HK" and (name.letter == "H" or line["isin"].startswith("CNE")):
        return "china_h"
    if country == "BR" and (found := next((b for a, b in _B3_TYPES.items() if re.fullmatch(r"\w{4}" + a, ticker)), "")):
        return found
    abroad = line["domicile"] != country
    if "adr?" in name.marks and abroad:
        return "adr"
    # A receipt for preferred shares is a receipt.
    if found := next((each for each in (*_RECEIPTS, "preferred", "unit") if each in name.marks), ""):
        return found
    if country == "KR" and re.fullmatch(_KOREAN_PREFERRED, ticker.zfill(6)):
        return "preferred"
    if country in ("US", "CA") and re.search(r"[-./ ](PR?|PF)[-./ ]?[A-Z]?$", ticker):
        return "preferred"
    return "unit" if country == "CA" and re.search("[-./ ]UN$", ticker) else "common"


def company_keys(line: _Line) -> list[str]:
    """Two lines of one company have one of these in common, so only such pairs need be compared."""
    words = read_name(line["name"]).words
    start = [word[:4] if word.isalpha() else word for word in words[:2]]
    numbers = [word for word in words if not word.isalpha()]
    keys = [" ".join(["name", *start[:1], *(word[0] for word in start[1:]), *numbers]), f"joined {''.join(words)}"]
    keys.append(f"ticker {line['listing_country']} {_root(line)}")
    return [*keys, *(each for each in (line["isin"], _issuer(line)) if each)]


def _root(line: _Line) -> str:
    """The ticker without its class: BAC for BAC.PR.L, and BMW for the preferred BMW3."""
    ticker = plain_ticker(line).upper()
    if line["listing_country"] == "DE" and line["type"] == "preferred":
        return ticker.removesuffix("3")
    return re.split("[-./ ]", ticker)[0]


def _issuer(line: _Line) -> str:
    """The part of a ticker or code that a market gives to the issuer."""
    ticker = plain_ticker(line).upper()
    if line["exchange"] == "BVMF":
        return f"B3 {ticker[:4]}"
    if line["listing_country"] == "KR" and re.fullmatch(r"\d{1,5}\w", ticker):
        return f"KRX {ticker.zfill(6)[:5]}"
    cusip = line["cusip"] or cusip_in(line["isin"])
    return f"CUSIP {cusip[:6]}" if cusip and not fault_of("cusip", cusip) else ""


def kinship(one: _Line, other: _Line) -> int:
    """`NONE`, or the best sign that the lines are one company's. No likeness of names is enough alone."""
    first, second = read_name(one["name"]), read_name(other["name"])
    issuers = {_issuer(one), _issuer(other)}
    if one["isin"] and one["isin"] == other["isin"]:
        return BY_CODE
    if one["exchange"] == other["exchange"] == "BVMF":
        # B3 cuts names to twelve letters, so only its code can tell.
        return BY_CODE if len(issuers) == 1 else NONE
    sectors = {each["gics"][:2] for each in (one, other)} - {""}
    same_name = is_same_company(first, second)
    together = one["listing_country"] == other["listing_country"]
    related = together and _are_related(plain_ticker(one), plain_ticker(other))
    if len(issuers) == 1 and issuers != {""}:
        akin = first.words[:1] == second.words[:1] or related
        return BY_CODE if same_name or (akin and len(sectors) < 2) else NONE
    if one["domicile"] != other["domicile"] or len(sectors) > 1:
        return NONE
    if together and _root(one) == _root(other) != "" and plain_ticker(one) != plain_ticker(other):
        return BY_TICKER if same_name or is_respelling(one["name"], other["name"]) else NONE
    if not same_name:
        return NONE
    forms_differ = first.forms and second.forms and first.forms.isdisjoint(second.forms)
    classes = [(each["type"], name.letter, name.marks) for each, name in ((one, first), (other, second))]
    if related and not forms_differ:
        return BY_TICKER
    if not together:
        return BY_NAME if classes[0] != classes[1] or one["name"] == other["name"] else NONE
    issuers_differ = "" not in issuers and not (first.letter and second.letter) and one["type"] == other["type"]
    return NONE if classes[0] == classes[1] or forms_differ or issuers_differ else BY_NAME


def _are_related(first: str, second: str) -> bool:
    """As FOX and FOXA, LBTYA and LBTYK, or BF.A and BF.B. Numbers that differ in the last digit are strangers."""
    if re.split("[-./ ]", first.upper())[0] == re.split("[-./ ]", second.upper())[0]:
        return True
    one, other = letters(first), letters(second)
    shared = next(one[:size] for size in range(len(one), -1, -1) if other.startswith(one[:size]))
    rest = max(len(one), len(other)) - len(shared)
    return shared.isalpha() and ((shared in (one, other) and rest <= 2) or (len(shared) > 1 and rest == 1))

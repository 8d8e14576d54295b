"""ISINs, CUSIPs and SEDOLs: their check digits, and what spreadsheets and older files do to them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from stdnum import cusip, isin
from stdnum.exceptions import InvalidChecksum, ValidationError
from stdnum.gb import sedol

_STANDARDS = {"isin": isin, "cusip": cusip, "sedol": sedol}
CODES = tuple(_STANDARDS)


@lru_cache(maxsize=1 << 16)
def fault_of(kind: str, code: str) -> str:
    """What is wrong with a code of one of `CODES`, to follow the code in a sentence. Blank if it is valid."""
    standard = _STANDARDS[kind]
    try:
        standard.validate(code)
    except InvalidChecksum:
        digit = standard.calc_check_digit(standard.compact(code)[:-1])
        return f"ends in {code[-1]}, but its other characters give the check digit {digit}"
    except ValidationError:
        return "has the wrong length, prefix or characters"
    return ""


def is_damaged(code: str) -> bool:
    """Whether a spreadsheet took the code for a number with an exponent: 55536E101 becomes 5.55E+105."""
    return re.fullmatch(r"(?i)\d([.,]\d+)?E[+-]\d+|\d[.,]\d+E\d+|\d{13,}|inf", code.strip()) is not None


def cusip_in(code: str) -> str:
    """The CUSIP inside an ISIN of the United States or Canada; otherwise blank."""
    return code[2:11] if code.startswith(("US", "CA")) and len(code) == 12 else ""


def whole_sedol(text: str) -> str:
    """With the leading zeros that a spreadsheet drops."""
    return text.zfill(7) if re.fullmatch("[0-9]{5,6}", text) else text.upper()


def whole_cusips(column: Sequence[str]) -> list[str]:
    """One column's CUSIPs with nine characters. One that cannot be completed for certain stays as it is.

    A short CUSIP has lost either its check digit or its leading zeros, and the wrong guess gives another issuer's.
    Zeros are restored only if the check digit then agrees, which one in ten does by accident. The rest of the
    column settles those, or else the issue number, which for a stock is nearly always 10, 20, 30 and so on.
    """
    codes = [each.upper() for each in column]
    whole = any(len(each) == 9 and not fault_of("cusip", each) for each in codes)
    cut = any(_lacks_check_digit(each) for each in codes)
    return [_whole_cusip(each, None if whole == cut else cut) for each in codes]


def _lacks_check_digit(code: str) -> bool:
    if not re.fullmatch("[0-9A-Z][0-9]{2}[0-9A-Z*@#]{5}", code):
        return False
    return not code.isdigit() or code.startswith("0") or bool(fault_of("cusip", "0" + code))


def _whole_cusip(code: str, cut: bool | None) -> str:
    if _lacks_check_digit(code):
        return _checked(code)
    if not re.fullmatch("[0-9]{6,8}", code):
        return code
    padded = code.zfill(9)
    if cut is None and not fault_of("cusip", padded) and re.fullmatch("[1-9]0", padded[6:8]):
        return padded
    if cut or (cut is None and re.fullmatch("[1-9]0", code[-2:])):
        return _checked(code.zfill(8))
    # With eight digits and no sign either way, both readings are possible.
    return code if fault_of("cusip", padded) or (cut is None and len(code) == 8) else padded


def _checked(code: str) -> str:
    return code + str(cusip.calc_check_digit(code))

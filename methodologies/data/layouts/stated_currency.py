"""The currency of prices and dividends, where a file states it in a header, in a title or by a sign in the cells."""

import re
from functools import cache

import pandas as pd
from babel.numbers import list_currencies

from methodologies.data.currency_units import AMOUNTS, MINOR_UNITS
from methodologies.data.reading.bounds import filled
from methodologies.data.reading.headers import alike
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading, Unanswered, place
from methodologies.phrases import listing

LOCAL = "local"
_MONEY = {name for each in (*AMOUNTS, "closes", "special_dividends") for name in alike(each)}
_WORDS = {"p": "GBp", "pence": "GBp", "cents": "ZAc", "agorot": "ILA", "fils": "KWf", "£": "GBP", "€": "EUR"}
# Many currencies share the signs of the dollar and the yen.
_SIGNS = {"US$": "USD", "R$": "BRL", "€": "EUR", "£": "GBP", "₩": "KRW"}
_SIGN = f"({'|'.join(map(re.escape, _SIGNS))})"
_IN_HEADER = re.compile(r"[\s_(\[]([^\s_()\[\]]+)[)\]]?$")
_IN_TITLE = re.compile(r"(?:^(?:currency|crncy)(?: in)?|\b(?:prices|closes|dividends)(?: are)? in):? (\w+)\W*$", re.I)
_SAMPLE_ROWS = 1000


@cache
def _codes() -> set[str]:
    return {*list_currencies(), *(code for unit in MINOR_UNITS.values() for code in unit.codes)} - {"ALL", "TOP"}


def _code(word: str) -> str:
    return word if word in _codes() else _WORDS.get(word.lower(), word.upper() if word.upper() in _codes() else "")


def stated_currency(sheet: Sheet, reading: Reading) -> "pd.Series[str] | str | None":
    """One for the file, or one for each row. Call it once the layout has read `sheet`."""
    read = [at for at, name in sheet.read.items() if name in _MONEY]
    signed = _by_signs(sheet, read) if len(read) == 1 else None
    # Only a column that someone has mapped can have a header with a currency in it.
    mapped = [sheet.headers[at] for at, key in enumerate(sheet.keys) if reading.answers.get(key) in _MONEY]
    codes = sorted({_code(found[1]) for each in mapped if (found := _IN_HEADER.search(each))} - {""})
    code = codes[0] if codes else _in_title(sheet)
    if signed is None and not code:
        return None
    where = "header says" if codes else "title says"
    unit = f"{code}, the cents of the rand" if code == _WORDS["cents"] else code
    said = f"the {where} that the figures are in {unit}." if signed is None else "signs in the cells give the currency."
    text = f"{said} If each is in its security's own, write {LOCAL}."
    if reading.offer(Question("currency", "Currency of the figures", text), "") == LOCAL:
        return None
    if len(codes) > 1:
        raise Unanswered(
            f"{place(reading.name, sheet.header_row)}: the figures are in {listing(codes)}, and a row can have only "
            "one currency. Ignore one of the columns, and import it in another upload."
        )
    reading.currency_remark = f"Here {said} If each is in its security's own, give the option currency={LOCAL}."
    return code if signed is None else signed.fillna(code)


def hints_at_currency(sheet: Sheet) -> bool:
    """Whether the title or the first rows may state one."""
    return bool(_in_title(sheet)) or any(_has_signs(sheet, at) for at in range(len(sheet.cells.columns)))


def _in_title(sheet: Sheet) -> str:
    lines = (" ".join(filled(cells))[:200] for _, cells in sheet.titles)
    codes = {_code(found[1]) for line in lines if (found := _IN_TITLE.search(line))}
    return codes.pop() if len(codes) == 1 else ""


def _has_signs(sheet: Sheet, at: int) -> bool:
    cells = sheet.cells.iloc[:_SAMPLE_ROWS, at]
    return isinstance(cells.dtype, pd.StringDtype) and bool(cells.str.extract(_SIGN)[0].notna().any())


def _by_signs(sheet: Sheet, read: list[int]) -> "pd.Series[str] | None":
    if not _has_signs(sheet, read[0]):
        return None
    return sheet.cells.iloc[:, read[0]].str.extract(_SIGN)[0].map(_SIGNS)

"""A table of GICS codes and names. It names no security, so it is only compared with the names that ship."""

from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import IDENTIFIERS
from methodologies.data.reading.names import gics_codes
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.phrases import counted


def is_structure(sheet: Sheet) -> bool:
    coded = sheet.has("sub_industry_code", "sub_industry", "industry_code", "sector_code")
    return coded and not any(map(sheet.has, (*IDENTIFIERS, "symbol")))


def structure(sheet: Sheet, reading: Reading) -> list[Part]:
    codes, names = sheet.text("sub_industry_code"), sheet.text("sub_industry")
    strange = [row for row, code, name in zip(codes.index, codes, names, strict=True) if code not in gics_codes(name)]
    known = counted(len(codes) - len(strange), "sub-industry", "sub-industries")
    reading.warn(f"this is the GICS structure, and there is nothing to import. {known} are known by name already.")
    if strange:
        reading.warn("this name is not known under this code. In other files, give its code.", strange)
    return []

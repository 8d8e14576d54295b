"""The fields of a holdings file, whatever its manager calls them and however it writes a blank or a figure."""

from dataclasses import replace

import pandas as pd

from methodologies.data.cells import parse
from methodologies.data.columns import Column, Kind
from methodologies.data.reading.fund_headers import HEADERS, field_of
from methodologies.data.reading.numbers import decimal_marks
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading, Unanswered
from methodologies.data.validation import typed

_FIGURES = ("weight", "shares", "market_value", "price", "local_price", "fx_rate")
_BLANK = r"(?i)[-\u2013\u2014]+|#?n/a|null|unassigned|unknown|unbekannt|inconnu|sconosciut[ao]|desconocido"
_MONEY = r"[A-Z]{0,3}[$€£¥￥][A-Z]{0,2}|^[A-Z]{3}|[A-Z]{3}$"


def _headers(sheet: Sheet, field: str) -> tuple[str, ...]:
    return (*HEADERS[field], *(name for name in sheet.names if field_of(name) == field))


def option_for(sheet: Sheet, field: str) -> str:
    """The option that maps the field's column."""
    at = sheet.position(*_headers(sheet, field))
    return f"column.{field}" if at is None else sheet.keys[at]


def fields_of(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    """Every field as text. One that the file lacks is blank."""
    fields = pd.DataFrame({field: sheet.text(*_headers(sheet, field)) for field in HEADERS})
    for field, text in fields.loc[:, (fields != "").any()].items():
        text = text.str.strip(" \xa0\u200b").str.replace(r'^="([^"]*)"$', r"\1", regex=True)
        text = text.mask(text.str.fullmatch(_BLANK), "")
        if field in _FIGURES:
            # Vanguard writes <0.01%, and Amundi leaves a space after a minus sign.
            text = text.str.replace(_MONEY, "", regex=True).str.replace("^<|^[ \xa0]+|[ \xa0]+$", "", regex=True)
            text = text.str.replace("^-[ \xa0]+", "-", regex=True).str.replace("\uff05", "%")
        fields[field] = text
    # SPDR's oldest files have tickers under Identifier.
    if (fields["ticker"] == "").all() and fields["identifier"].str.fullmatch(r"\D+").mean() > 0.5:
        fields = fields.assign(ticker=fields["identifier"], identifier="")
    reading.decimal_marks = decimal_marks(pd.concat([fields[each] for each in _FIGURES]).str.strip("\xa0\u202f%"))
    return fields


def required_figures(fields: pd.DataFrame, field: str, reading: Reading) -> "pd.Series[float]":
    """A cell that is no number is a problem, which names the security."""
    known = len(reading.problems)
    values = typed(fields, Column(field, Kind.NUMBER), reading)
    reading.problems[known:] = [
        each._replace(cause=f"{each.cause}, for {fields['name'][each.row]}") for each in reading.problems[known:]
    ]
    return values


def figures_if_clear(fields: pd.DataFrame, field: str, reading: Reading) -> "pd.Series[float]":
    """Missing where a cell is not certainly a number. For figures that only serve as checks."""
    if (fields[field] == "").all():
        return pd.Series(float("nan"), fields.index)
    aside = replace(reading, warnings=[], asked={})
    try:
        values, _, invalid = parse(fields[field].str.rstrip("% \xa0\u202f"), Column(field, Kind.NUMBER), aside)
    except Unanswered:
        return pd.Series(float("nan"), fields.index)
    return values.mask(invalid)


def percentages(fields: pd.DataFrame, sheet: Sheet, reading: Reading) -> "pd.Series[float]":
    """The weights in percent. Xtrackers and Amundi write fractions of 1."""
    weights = figures_if_clear(fields, "weight", reading)
    marked = "pct" in option_for(sheet, "weight") or fields["weight"].str.endswith("%").any()
    return weights if marked or weights.sum() > 1.5 else weights * 100

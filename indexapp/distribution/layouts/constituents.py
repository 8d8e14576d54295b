"""Lists of constituents as CSV, XLSX and SDC. docs/clients.md describes the columns."""

import csv
import io
import math
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from indexapp.distribution.layouts.tabbed import tabbed
from methodologies.host import csv_text

SDC_COLUMNS = (
    *("INDEX NAME", "INDEX CODE", "INDEX KEY", "EFFECTIVE DATE", "COMPANY", "RIC", "BLOOMBERG TICKER", "CUSIP", "ISIN"),
    *("SEDOL", "TICKER", "GV KEY", "STOCK KEY", "GICS CODE", "DJI INDUSTRY CODE", "ALTERNATE CLASSIFICATION CODE"),
    *("MIC", "COUNTRY OF DOMICILE", "COUNTRY OF LISTING", "REGION", "SIZE", "CAP RANGE", "CURRENCY CODE"),
    *("LOCAL PRICE", "FX RATE", "SHARES OUTSTANDING", "MARKET CAP", "IWF", "AWF", "GROWTH", "VALUE", "INDEX SHARES"),
    *("INDEX MARKET CAP", "INDEX WEIGHT", "DAILY PRICE RETURN", "DAILY TOTAL RETURN", "DIVIDEND", "NET DIVIDEND"),
)
_SDC_SOURCES = {
    "COMPANY": "name",
    "CUSIP": "cusip",
    "ISIN": "isin",
    "SEDOL": "sedol",
    "TICKER": "ticker",
    "STOCK KEY": "security_id",
    "GICS CODE": "gics",
    "MIC": "exchange",
    "COUNTRY OF DOMICILE": "domicile",
    "COUNTRY OF LISTING": "listing_country",
    "CURRENCY CODE": "currency",
    "LOCAL PRICE": "price",
    "FX RATE": "fx_rate",
    "SHARES OUTSTANDING": "shares",
    "IWF": "iwf",
    "AWF": "awf",
    "INDEX SHARES": "index_shares",
    "INDEX WEIGHT": "weight",
    "DAILY PRICE RETURN": "price_return",
    "DAILY TOTAL RETURN": "total_return",
    "DIVIDEND": "dividend",
    "NET DIVIDEND": "net_dividend",
}
_COLUMNS = (
    *("security_id", "name", "ticker", "isin", "cusip", "sedol", "company_id", "gics", "exchange", "domicile"),
    *("listing_country", "currency", "price", "fx_rate", "shares", "iwf", "awf", "index_shares", "weight"),
)
_SHEET_FORMATS = {"shares": "#,##0", "index_shares": "#,##0.00", "weight": "0.000000%", "price": "#,##0.00##"}


@dataclass(frozen=True)
class ConstituentList:
    """`lines` is indexed by security id, with the engine's column names."""

    index_id: str
    index_name: str
    effective_date: date
    price_date: date
    lines: pd.DataFrame

    def rows(self) -> pd.DataFrame:
        """Largest first. A file's AWF includes the membership factor, so that shares x IWF x AWF = index shares."""
        order = self.lines.index.argsort()
        lines = self.lines.take(order[np.argsort(-self.lines["weight"].to_numpy()[order], kind="stable")])
        lines = lines.assign(awf=lines["awf"] * lines["factor"]).rename(columns={"close": "price", "fx": "fx_rate"})
        return lines.reset_index(names="security_id")

    def table(self) -> pd.DataFrame:
        rows = self.rows()[list(_COLUMNS)]
        return rows.assign(index_id=self.index_id, price_date=self.price_date, effective_date=self.effective_date)


def as_csv(constituents: ConstituentList) -> bytes:
    table = constituents.table()
    return csv_text(list(table.columns), table.itertuples(index=False)).encode()


def from_csv(content: bytes, index_id: str, index_name: str) -> ConstituentList:
    """The list that `as_csv` wrote, to every digit."""
    rows = pd.read_csv(io.BytesIO(content), dtype="str", keep_default_na=False)
    rows = rows.replace(r"^'(?=[=+\-@\t\r])", "", regex=True)
    figures = {name: [float(cell or "nan") for cell in rows[name]] for name in _COLUMNS[_COLUMNS.index("price") :]}
    lines = rows[list(_COLUMNS)].assign(**figures, factor=1.0).rename(columns={"price": "close", "fx_rate": "fx"})
    effective, priced = (date.fromisoformat(rows[name].iloc[0]) for name in ("effective_date", "price_date"))
    return ConstituentList(index_id, index_name, effective, priced, lines.set_index("security_id"))


def count_in_csv(content: bytes) -> int:
    return sum(1 for _ in csv.reader(io.StringIO(content.decode()))) - 1


def as_sdc(constituents: ConstituentList) -> bytes:
    rows = constituents.rows()
    columns = {name: rows[source] for name, source in _SDC_SOURCES.items() if source in rows}
    price = rows["price"] * rows["fx_rate"]
    described = {
        "INDEX NAME": constituents.index_name,
        "INDEX CODE": constituents.index_id,
        "EFFECTIVE DATE": constituents.effective_date,
        "MARKET CAP": price * rows["shares"],
        "INDEX MARKET CAP": price * rows["index_shares"],
    }
    return tabbed(SDC_COLUMNS, len(rows), {**columns, **described})


def as_xlsx(constituents: ConstituentList) -> bytes:
    table, out = constituents.table(), io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        # A fixed creation time, so that the same list always gives the same bytes.
        created = datetime.combine(constituents.effective_date, datetime.min.time())
        book.set_properties({"title": f"{constituents.index_name}, {constituents.effective_date}", "created": created})
        sheet = book.add_worksheet("Constituents")
        sheet.write_row(0, 0, table.columns, book.add_format({"bold": True, "bottom": 1}))
        for column, name in enumerate(table.columns):
            pattern = "yyyy-mm-dd" if name.endswith("_date") else _SHEET_FORMATS.get(name, "General")
            look = book.add_format({"num_format": pattern})
            sheet.set_column(column, column, {"name": 36, "shares": 18, "index_shares": 20}.get(name, 15))
            for row, value in enumerate(table[name].tolist(), start=1):
                _write_cell(sheet, row, column, value, look)
        sheet.freeze_panes(1, 2)
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    return out.getvalue()


def _write_cell(sheet: Any, row: int, column: int, value: Any, look: Any) -> None:
    """By type, because the general `write` turns text such as `=1+1` into a formula."""
    if isinstance(value, date):
        sheet.write_datetime(row, column, value, look)
    elif isinstance(value, str):
        if value:
            sheet.write_string(row, column, value)
    elif not math.isnan(value):
        sheet.write_number(row, column, value, look)


FORMATS = {"csv": as_csv, "xlsx": as_xlsx, "sdc": as_sdc}


def is_sdc_for(content: bytes, effective: date) -> bool:
    """Whether the file's rows have that effective date."""
    header, first = (line.split("\t") for line in content.decode().split("\n", 2)[:2])
    return dict(zip(header, first, strict=False)).get("EFFECTIVE DATE") == f"{effective:%Y%m%d}"

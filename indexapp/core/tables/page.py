"""A table as the request's query string asks for it."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import conditional_escape, format_html, format_html_join
from django.utils.safestring import SafeString

from indexapp.core.downloads import download
from indexapp.core.tables.definition import Column, Row, Table
from indexapp.core.tables.rows import FrameRows, QueryRows
from methodologies.host import csv_text

_PAGE_SIZE = 100


def render_table(
    request: HttpRequest, template: str, context: dict[str, Any], table: Table, rows: QuerySet[Any] | pd.DataFrame
) -> HttpResponse:
    """The page, whose template includes `parts/table.html`; or, with `export=csv`, every row of the current view."""
    view = TableView(request, table, FrameRows(rows) if isinstance(rows, pd.DataFrame) else QueryRows(rows))
    if request.GET.get("export") == "csv":
        values = ([row[key] for key in table.keys] for row in view.fetch(slice(None)))
        header = [key.replace("__", "_") for key in table.keys]
        # The byte-order mark makes spreadsheets read the names as UTF-8.
        return download(f"{table.name}.csv", csv_text(header, values).encode("utf-8-sig"))
    return render(request, template, {**context, "table": view})


class TableView:
    def __init__(self, request: HttpRequest, table: Table, rows: FrameRows | QueryRows) -> None:
        self.table = table
        self.columns = [column for column in table.columns if not column.export_only]
        self.total = rows.count()
        self.query = request.GET.get("q", "").replace("\0", "").strip()
        self.filters = []
        everything = rows
        for each in table.filters:
            chosen, values = request.GET.get(each.key, "").replace("\0", ""), everything.choices(each.key)
            # A value that no row has stays in the list, so that the page shows why it is empty.
            values += [chosen] if chosen and chosen not in values else []
            self.filters.append((each, chosen, [(value, each.show(value)) for value in values]))
            rows = rows.where(each.key, chosen) if chosen else rows
        for word in self.query.split() if table.searched else ():
            rows = rows.containing(table.searched, word)
        self._rows = rows
        self.count = self.total if rows is everything else rows.count()
        asked = request.GET.get("sort", "")
        self.sort = asked if asked.removeprefix("-") in {column.key for column in self.columns} else table.sort
        self.page = Paginator(range(self.count), _PAGE_SIZE).get_page(request.GET.get("page"))

    def fetch(self, part: slice) -> Sequence[Row]:
        return self._rows.fetch(self.table.keys, self.sort.removeprefix("-"), self.sort.startswith("-"), part)

    @property
    def noun(self) -> str:
        return self.table.noun[self.total != 1]

    def headings(self) -> list[tuple[Column, str, str]]:
        """Each column with its present order, if any, and the sort that a click asks for."""
        headings = []
        for column in self.columns:
            order = {column.key: "ascending", f"-{column.key}": "descending"}.get(self.sort, "")
            descend = order == "ascending" if order else column.numeric
            headings.append((column, order, f"-{column.key}" if descend else column.key))
        return headings

    def body(self) -> SafeString:
        """Built here because a template loop over a thousand cells takes longer than the rest of the page."""
        start = (self.page.number - 1) * _PAGE_SIZE
        rows = self.fetch(slice(start, start + _PAGE_SIZE))
        cells = (
            format_html_join("", '<td class="{}">{}</td>', map(_cell, self.columns, [row] * len(self.columns)))
            for row in rows
        )
        return format_html_join("\n", "<tr>{}</tr>", ((row,) for row in cells))


def _cell(column: Column, row: Row) -> tuple[str, SafeString]:
    value = row[column.key]
    text = conditional_escape("" if value is None or value == "" else column.show(value))
    if text and column.link and (address := column.link(row)):
        text = format_html('<a href="{}">{}</a>', address, text)
    if column.below and row[column.below]:
        text = format_html('{}<div class="below">{}</div>', text, row[column.below])
    return "num" if column.numeric else "wide" if column.wide else "tight" if isinstance(value, date) else "", text

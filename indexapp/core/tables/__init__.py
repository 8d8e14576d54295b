"""The one table pattern: a count, search, sortable columns, filters kept in the URL, and export of the view."""

from indexapp.core.tables import cells
from indexapp.core.tables.definition import Column, Filter, Table
from indexapp.core.tables.page import render_table

__all__ = ["Column", "Filter", "Table", "cells", "render_table"]

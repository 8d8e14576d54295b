"""API routes that answer with a table: paged JSON, or all of it as CSV."""

from typing import Any, cast

import pandas as pd
from django.http import HttpResponseBase
from rest_framework import generics
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from indexapp.core.downloads import download
from methodologies.csv_text import csv_text


class CsvRenderer(BaseRenderer):
    """Lets `?format=csv` and `Accept: text/csv` be chosen; the view writes the file itself."""

    media_type = "text/csv"
    format = "csv"


class FrameView(generics.GenericAPIView):  # type: ignore[type-arg]
    """The serializer names the columns and documents them. Rows skip it, as it would cost more than all the rest."""

    renderer_classes = [JSONRenderer, CsvRenderer]

    def answer(self, rows: pd.DataFrame, name: str) -> HttpResponseBase:
        columns = list(cast(Serializer[Any], self.get_serializer()).fields)
        if self.request.accepted_renderer.format == "csv":
            return download(f"{name}.csv", csv_text(columns, rows[columns].itertuples(index=False)).encode())
        page = rows.iloc[list(self.paginate_queryset(range(len(rows))) or ())]
        cells = ([None if value != value else value for value in page[column].tolist()] for column in columns)
        return self.get_paginated_response([dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)])

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Response:
        # What is not a file, such as an error, is JSON whatever was asked for.
        request.accepted_renderer, request.accepted_media_type = JSONRenderer(), JSONRenderer.media_type
        return super().finalize_response(request, response, *args, **kwargs)

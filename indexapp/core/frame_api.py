"""API routes that answer with a table: paged JSON, or all of it as CSV."""

import hashlib
from collections.abc import Callable
from typing import Any, cast

import pandas as pd
from django.core.cache.backends.locmem import LocMemCache
from django.http import HttpResponse, HttpResponseBase
from rest_framework import generics
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from indexapp.core.downloads import download, unless_unchanged
from methodologies.host import csv_text

_LARGEST_KEPT = 512 * 1024
_encoded = LocMemCache("encoded tables", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 200}})


class CsvRenderer(BaseRenderer):
    """Lets `?format=csv` and `Accept: text/csv` be chosen; the view writes the file itself."""

    media_type = "text/csv"
    format = "csv"


class FrameView(generics.GenericAPIView):  # type: ignore[type-arg]
    """The serializer names the columns and documents them. Rows skip it, as it would cost more than all the rest."""

    renderer_classes = [JSONRenderer, CsvRenderer]

    def answer(self, rows: pd.DataFrame, name: str) -> HttpResponseBase:
        """For rows that have no version: the ETag is that of the body."""
        body = self._encode(rows)
        return unless_unchanged(self.request, hashlib.sha256(body).hexdigest(), lambda: self._respond(body, name))

    def answer_version(
        self, version: object, rows: Callable[[], pd.DataFrame], name: str, *, keep: bool = False
    ) -> HttpResponseBase:
        """`rows` is not called for a caller who has this version; its repr must change whenever the rows do.

        Check access first. With `keep`, for rows that can never change, the process remembers the encoded page.
        """
        declared = cast(type[Serializer[Any]], self.serializer_class)._declared_fields
        page = (version, list(declared), self.request.build_absolute_uri(), self.request.accepted_renderer.format)
        tag = hashlib.sha256(repr(page).encode()).hexdigest()

        def respond() -> HttpResponse:
            body = _encoded.get(tag) if keep else None
            if body is None:
                body = self._encode(rows())
                if keep and len(body) <= _LARGEST_KEPT:
                    _encoded.set(tag, body)
            return self._respond(body, name)

        return unless_unchanged(self.request, tag, respond)

    def _encode(self, rows: pd.DataFrame) -> bytes:
        columns = list(cast(Serializer[Any], self.get_serializer()).fields)
        if self.request.accepted_renderer.format == "csv":
            return csv_text(columns, rows[columns].itertuples(index=False)).encode()
        page = rows.iloc[list(self.paginate_queryset(range(len(rows))) or ())]
        cells = ([None if value != value else value for value in page[column].tolist()] for column in columns)
        paged = self.get_paginated_response([dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)])
        return bytes(JSONRenderer().render(paged.data))

    def _respond(self, body: bytes, name: str) -> HttpResponse:
        if self.request.accepted_renderer.format == "csv":
            return download(f"{name}.csv", body)
        return HttpResponse(body, content_type=JSONRenderer.media_type)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Response:
        # What is not a file, such as an error, is JSON whatever was asked for.
        request.accepted_renderer, request.accepted_media_type = JSONRenderer(), JSONRenderer.media_type
        return super().finalize_response(request, response, *args, **kwargs)

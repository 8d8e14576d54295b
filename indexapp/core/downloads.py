from collections.abc import Callable
from pathlib import PurePath

from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header

_SHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CONTENT_TYPES = {".csv": "text/csv; charset=utf-8", ".xlsx": _SHEET, ".sha256": "text/plain; charset=utf-8"}
_TABBED = "text/tab-separated-values; charset=utf-8"
MEDIA_TYPES = [each.partition(";")[0] for each in (*_CONTENT_TYPES.values(), _TABBED)]


def download(filename: str, content: bytes) -> HttpResponse:
    """CSV, XLSX, or one of the tab-separated client layouts."""
    content_type = _CONTENT_TYPES.get(PurePath(filename).suffix, _TABBED)
    response = HttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    return response


def unless_unchanged(request: HttpRequest, tag: str, respond: Callable[[], HttpResponse]) -> HttpResponse:
    """304, without calling `respond`, if the request's If-None-Match names the tag."""
    etag = f'"{tag}"'
    response = get_conditional_response(request, etag=etag) or respond()
    # Every reuse is checked with us, so a withdrawn entitlement or a new revision counts at once.
    response["ETag"], response["Cache-Control"] = etag, "private, no-cache"
    return response

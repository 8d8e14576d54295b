from pathlib import PurePath

from django.http import HttpResponse
from django.utils.http import content_disposition_header

_SHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CONTENT_TYPES = {".csv": "text/csv; charset=utf-8", ".xlsx": _SHEET}


def download(filename: str, content: bytes) -> HttpResponse:
    """CSV, XLSX, or one of the tab-separated client layouts."""
    content_type = _CONTENT_TYPES.get(PurePath(filename).suffix, "text/tab-separated-values; charset=utf-8")
    response = HttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    return response

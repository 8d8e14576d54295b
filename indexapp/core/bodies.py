"""Limits on what a request may send. Each is applied before the body is read, or while it arrives."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.core.files.uploadhandler import FileUploadHandler
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse

from indexapp.core.errors import TooLarge
from indexapp.core.refusals import refusal_page
from indexapp.core.submissions.sending import KEY_HEADER
from methodologies.host import limits

_MULTIPART = "multipart/form-data"
OVER_A_LIMIT = (TooLarge, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent)


def upload_limits() -> dict[str, int]:
    """For the page, which checks files as they are chosen."""
    return {
        "file": limits.FILE_BYTES,
        "upload": limits.UPLOAD_BYTES,
        "files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
    }


def refusal_of(error: Exception) -> tuple[str, int]:
    """The sentence and the status for one of `OVER_A_LIMIT`."""
    if isinstance(error, TooManyFilesSent):
        most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
        return f"The upload has more than {most:,} files, which is the limit. Put them in a ZIP.", 400
    if isinstance(error, TooManyFieldsSent):
        return f"The request has more than {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields, which is the limit.", 400
    if isinstance(error, RequestDataTooBig):
        size = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / limits.MB
        return f"Apart from any files, the request has more than {size:g} MB, which is the limit.", 400
    return str(error), 413


class FileSizeLimit(FileUploadHandler):
    """Comes before the handlers that keep a file, and stops the upload at the first byte too many."""

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes:
        if start + len(raw_data) > limits.FILE_BYTES:
            most = limits.megabytes(limits.FILE_BYTES)
            raise TooLarge(f"{self.file_name} has more than {most}, which is the limit. Compress or split it.")
        return raw_data

    def file_complete(self, file_size: int) -> None:
        return None


class BodyLimitMiddleware:
    """It comes before the CSRF check, which reads the whole of a form."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.respond(request)

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        is_call, stated = request.path_info.startswith("/api/"), request.headers.get("Content-Length", "")
        has_files = request.content_type == _MULTIPART
        try:
            if has_files and not stated and "Transfer-Encoding" in request.headers:
                most = limits.megabytes(limits.UPLOAD_BYTES)
                return _refusal(request, f"An upload must state its Content-Length. The limit is {most}.", 411)
            size = int(stated) if stated.isdecimal() else 0
            if size > limits.UPLOAD_BYTES:
                raise TooLarge(
                    f"The upload has {limits.megabytes(size)}; the limit is {limits.megabytes(limits.UPLOAD_BYTES)}, "
                    f"and {limits.megabytes(limits.FILE_BYTES)} for each file. Compress the files, or send fewer."
                )
            # Any other call is read by its view, and only once the caller is known.
            if not is_call or KEY_HEADER in request.headers:
                if not has_files and size > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
                    raise RequestDataTooBig
                if has_files or not is_call:
                    request.POST  # noqa: B018
        except OVER_A_LIMIT as error:
            # As Django does, so that nothing reads on from the middle of the body.
            request._mark_post_parse_error()  # type: ignore[attr-defined]
            return _refusal(request, *refusal_of(error))
        return None


def _refusal(request: HttpRequest, sentence: str, status: int) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": sentence}, status=status)
    return refusal_page(request, "Too much was sent", f"{sentence} Nothing was stored.", status)

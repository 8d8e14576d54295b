"""The product's own pages for requests that never reach a view's work. Each says that nothing was done."""

from collections.abc import Callable
from pathlib import PurePosixPath
from urllib.parse import urlsplit

from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed, JsonResponse
from django.shortcuts import render
from django.urls import is_valid_path
from django.utils.http import url_has_allowed_host_and_scheme


def previous_page(request: HttpRequest) -> str:
    """The address of our page that the request came from; empty if the browser names none."""
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, {request.get_host()}):
        return ""
    address = urlsplit(referrer)._replace(scheme="", netloc="").geturl()
    return address if url_has_allowed_host_and_scheme(address, None) else ""


def refusal_page(request: HttpRequest, heading: str, sentence: str, status: int, back: str = "") -> HttpResponse:
    context = {"heading": heading, "sentence": sentence, "back": back or previous_page(request)}
    return render(request, "parts/refusal.html", context, status=status)


def _page_above(path: str) -> str:
    """A button's address lies under that of its page."""
    return next((page for each in PurePosixPath(path).parents if is_valid_path(page := f"{each}/")), "/")


def wrong_method_middleware(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Django's 405 has no body."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = respond(request)
        if not isinstance(response, HttpResponseNotAllowed):
            return response
        answer: HttpResponse
        if request.path_info.startswith("/api/"):
            answer = JsonResponse({"detail": f"This address takes only {response['Allow']}."}, status=405)
        elif request.method == "GET":
            sentence = "This address belongs to a button, and opening it does nothing. Press the button on its page."
            answer = refusal_page(request, "Nothing was done", sentence, 405, _page_above(request.path))
        else:
            answer = refusal_page(request, "Nothing was done", "This address can only be read.", 405)
        answer["Allow"] = response["Allow"]
        return answer

    return middleware

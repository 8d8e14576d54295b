from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from rest_framework import views
from rest_framework.response import Response

from indexapp.core.bodies import OVER_A_LIMIT, refusal_of
from indexapp.core.errors import InvalidInput, NotAllowed, Refused, StaleVersion
from methodologies import MethodologyError

STATUS_CODES: dict[type[Exception], int] = {
    InvalidInput: 400,
    MethodologyError: 400,
    NotAllowed: 403,
    StaleVersion: 412,
    Refused: 409,
}


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    """Answer a service's refusal as {"detail": message}."""
    if isinstance(error, OVER_A_LIMIT):
        sentence, status = refusal_of(error)
        return Response({"detail": sentence}, status=status)
    for kind, status in STATUS_CODES.items():
        if isinstance(error, kind):
            return Response({"detail": str(error)}, status=status)
    return views.exception_handler(error, context)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """A program that gets an address wrong still reads JSON."""
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": "No route has this address."}, status=404)
    return page_not_found(request, exception)


def with_refusals(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """Adds to the OpenAPI schema the answers that any route gives when it turns a request down."""
    body = {"type": "object", "properties": {"detail": {"type": "string"}}, "additionalProperties": True}
    result["components"]["responses"] = {
        "Refusal": {
            "description": "Turned down. `detail` gives the cause, or each wrong field has its messages.",
            "content": {"application/json": {"schema": body}},
        },
        "TooLong": {"description": "The address is too long for the web server.", "content": {"text/html": {}}},
    }
    for operations in result["paths"].values():
        for operation in operations.values():
            for status, name in (("414", "TooLong"), ("4XX", "Refusal")):
                operation["responses"][status] = {"$ref": f"#/components/responses/{name}"}
    return result

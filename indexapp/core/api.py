from typing import Any

from rest_framework import views
from rest_framework.response import Response

from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from methodologies.errors import MethodologyError

STATUS_CODES: dict[type[Exception], int] = {InvalidInput: 400, MethodologyError: 400, NotAllowed: 403, Refused: 409}


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    """Answer a service's refusal as {"detail": message}."""
    for kind, status in STATUS_CODES.items():
        if isinstance(error, kind):
            return Response({"detail": str(error)}, status=status)
    return views.exception_handler(error, context)

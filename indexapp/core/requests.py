"""What API views share."""

from typing import Any

from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.serializers import Serializer


def validated(serializer: type[Serializer[Any]], data: Any) -> dict[str, Any]:
    """The checked values of a body or a query string; anything wrong is a 400 that names the field."""
    checked = serializer(data=data)
    checked.is_valid(raise_exception=True)
    return dict(checked.validated_data)


class AnyAccept(DefaultContentNegotiation):
    """For routes whose address decides the format: `Accept: text/csv` is no reason to refuse a CSV file."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: str | None = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type

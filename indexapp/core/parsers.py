"""How the API reads a body."""

from collections.abc import Mapping
from typing import IO, Any

from rest_framework import parsers
from rest_framework.exceptions import ParseError

from methodologies.host import TOO_DEEP, is_too_deep


class JSONParser(parsers.JSONParser):
    """Refuses deep nesting, which would overflow the stack here or in whatever walks the value next."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            value = super().parse(stream, media_type, parser_context)
            if not is_too_deep(value):
                return value
        except RecursionError:
            pass
        raise ParseError(f"The JSON cannot be read: {TOO_DEEP}.")

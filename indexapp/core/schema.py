"""Adds to the OpenAPI schema the headers that many routes share."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework.permissions import SAFE_METHODS

from indexapp.core.submissions.sending import KEY_HEADER, LONGEST_KEY
from indexapp.core.versions import Versioned

_ETAG = OpenApiParameter(
    "ETag",
    location=OpenApiParameter.HEADER,
    response=[200],
    description="This version. Send it as `If-Match` with a change.",
)
_IF_MATCH = OpenApiParameter(
    "If-Match",
    location=OpenApiParameter.HEADER,
    description="The `ETag` that you read. If the item has changed since, nothing is done, and the answer is a 412 "
    "that says what changed. Otherwise the answer has the new `ETag`.",
)
_KEY = OpenApiParameter(
    KEY_HEADER,
    {"type": "string", "minLength": 1, "maxLength": LONGEST_KEY},
    location=OpenApiParameter.HEADER,
    description="Any text of your own, such as a UUID. For 24 hours, the same request with the same key is given the "
    "first answer and changes nothing; a different one is a 422. A refusal does not use the key up.",
)


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        parameters = list(super().get_override_parameters())
        if isinstance(self.view, Versioned) and self.view.is_versioned(self.method):
            parameters.append(_ETAG if self.method in SAFE_METHODS else _IF_MATCH)
        return parameters if self.method in SAFE_METHODS else [*parameters, _KEY]

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.core.requests import AnyAccept
from indexapp.indices.catalogue import visible_definition
from indexapp.whatifs.exports import yaml_download


class IndexYaml(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(responses={(200, "application/yaml"): OpenApiTypes.OBJECT})
    def get(self, request: Request, index_id: str) -> HttpResponse:
        """The definition with every version, the committee's included."""
        user = require_role(request.user, *COMMITTEE, action="export a definition")
        return yaml_download(visible_definition(user, index_id), index_id)

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.accounts.models import Role
from indexapp.core.requests import AnyAccept, validated
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.reviews import record_review, review_standings
from indexapp.whatifs.api.serializers import NewReviewSerializer, ReviewStandingSerializer
from indexapp.whatifs.exports import yaml_download


class IndexYaml(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(responses={(200, "application/yaml"): OpenApiTypes.STR})
    def get(self, request: Request, index_id: str) -> HttpResponse:
        """The definition with every version, the committee's included."""
        user = require_role(request.user, *COMMITTEE, action="export a definition")
        return yaml_download(visible_definition(user, index_id), index_id)


class Reviews(generics.GenericAPIView):  # type: ignore[type-arg]
    serializer_class = ReviewStandingSerializer

    @extend_schema(responses=ReviewStandingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """When each methodology's yearly review is due, soonest first."""
        require_role(request.user, *COMMITTEE, action="read the methodology reviews")
        page = self.paginate_queryset(review_standings())
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(request=NewReviewSerializer, responses={201: ReviewStandingSerializer})
    def post(self, request: Request) -> Response:
        user = require_role(request.user, Role.APPROVER, action="record a methodology review")
        review = record_review(user, **validated(NewReviewSerializer, request.data))
        standing = next(each for each in review_standings() if each.methodology == review.methodology)
        return Response(self.get_serializer(standing).data, status=201)

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.accounts.models import Role
from indexapp.core.requests import validated
from indexapp.indices.reviews import record_review, review_dates


class ReviewStandingSerializer(serializers.Serializer[Any]):
    methodology = serializers.CharField()
    indices = serializers.ListField(source="index_ids", child=serializers.CharField())
    last_review = serializers.DateField(source="last.date", allow_null=True)
    due = serializers.DateField()
    overdue = serializers.BooleanField()


class NewReviewSerializer(serializers.Serializer[Any]):
    methodology = serializers.CharField()
    date = serializers.DateField(source="day")
    conclusion = serializers.CharField(max_length=4000)


class Reviews(generics.GenericAPIView):  # type: ignore[type-arg]
    serializer_class = ReviewStandingSerializer

    @extend_schema(responses=ReviewStandingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """When each methodology's yearly review is due, soonest first."""
        require_role(request.user, *COMMITTEE, action="read the methodology reviews")
        page = self.paginate_queryset(review_dates())
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(request=NewReviewSerializer, responses={201: ReviewStandingSerializer})
    def post(self, request: Request) -> Response:
        user = require_role(request.user, Role.APPROVER, action="record a methodology review")
        review = record_review(user, **validated(NewReviewSerializer, request.data))
        entry = next(each for each in review_dates() if each.methodology == review.methodology)
        return Response(self.get_serializer(entry).data, status=201)

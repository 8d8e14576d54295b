"""Runs, replays, evidence packs and comparisons. For the committee."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role, signed_in
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.frames import unpack_arrow
from indexapp.core.requests import AnyAccept, validated
from indexapp.rebalances.models import Run
from indexapp.rebalances.verdicts import verdicts_of
from indexapp.replay import serializers, services
from indexapp.replay.models import Comparison, EvidencePack, Replay


class CommitteeViewSet(mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    lookup_value_converter = "int"

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        require_role(request.user, *COMMITTEE, action="see the committee's work")


@extend_schema_view(list=extend_schema(parameters=[serializers.RunQuerySerializer]))
class RunViewSet(mixins.ListModelMixin, CommitteeViewSet):
    """Every calculation of a rebalance, oldest first."""

    queryset = Run.objects.none()
    serializer_class = serializers.RunSerializer

    def get_queryset(self) -> QuerySet[Run]:
        return (
            services.runs()
            .filter(**validated(serializers.RunQuerySerializer, self.request.query_params))
            .order_by("pk")
        )

    @extend_schema(request=None, responses={202: serializers.ReplaySerializer})
    @action(detail=True, methods=["post"])
    def replay(self, request: Request, pk: int) -> Response:
        """Calculate it again. Ask for the replay until its `status` is `succeeded`, then read its `finding`."""
        replay = services.request_replay(signed_in(request), self.get_object())
        return Response(serializers.ReplaySerializer(replay).data, 202)

    @extend_schema(request=None, responses={202: serializers.PackSerializer})
    @action(detail=True, methods=["post"])
    def evidence(self, request: Request, pk: int) -> Response:
        """Build an evidence pack."""
        pack = services.request_pack(signed_in(request), self.get_object())
        return Response(serializers.PackSerializer(pack).data, 202)

    @extend_schema(parameters=[serializers.SecurityQuerySerializer], responses=serializers.VerdictSerializer(many=True))
    @action(detail=True)
    def verdicts(self, request: Request, pk: int) -> Response:
        """What each rule found for one security, and what it would need to pass those that it fails."""
        security_id = validated(serializers.SecurityQuerySerializer, request.query_params)["security_id"]
        found: Any = [rule["verdict"] for rule in verdicts_of(self.get_object(), security_id) if rule["verdict"]]
        if not found:
            raise InvalidInput(f"The security {security_id!r} is not in this run's universe.")
        return self.get_paginated_response(serializers.VerdictSerializer(self.paginate_queryset(found), many=True).data)


class ReplayViewSet(CommitteeViewSet):
    queryset = Replay.objects.select_related("job")
    serializer_class = serializers.ReplaySerializer


class PackViewSet(CommitteeViewSet):
    queryset = EvidencePack.objects.select_related("job").defer("content")
    serializer_class = serializers.PackSerializer

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def download(self, request: Request, pk: int) -> HttpResponse:
        return services.hand_over(signed_in(request), self.get_object())


class ComparisonViewSet(CommitteeViewSet):
    queryset = Comparison.objects.select_related("job").defer("changes")
    serializer_class = serializers.ComparisonSerializer

    @extend_schema(request=serializers.PairSerializer, responses={202: serializers.ComparisonSerializer})
    def create(self, request: Request) -> Response:
        """Two runs of one index are put in the order of time."""
        pair = validated(serializers.PairSerializer, request.data)
        return Response(
            serializers.ComparisonSerializer(services.request_comparison(signed_in(request), **pair)).data, 202
        )

    @extend_schema(responses=serializers.ChangeSerializer(many=True))
    @action(detail=True)
    def changes(self, request: Request, pk: int) -> Response:
        comparison = self.get_object()
        if comparison.summary is None:
            raise Refused(comparison.job.error or "The comparison is not ready yet.")
        return self.get_paginated_response(self.paginate_queryset(unpack_arrow(comparison.changes).to_pylist()))

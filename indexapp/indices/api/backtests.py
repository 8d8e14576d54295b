from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.accounts.models import Role
from indexapp.core.requests import validated
from indexapp.indices.backtest_data import DataChanges, data_changes, requests
from indexapp.indices.backtests import request_backtest
from indexapp.indices.models import Backtest


class NewBacktestSerializer(serializers.Serializer[Any]):
    index = serializers.CharField(source="index_id")
    first = serializers.DateField(default=None, help_text="As early as the data allows by default.")
    last = serializers.DateField(default=None, help_text="Today by default.")
    backward_assumption = serializers.BooleanField(default=True)


class DataChangesSerializer(serializers.Serializer[Any]):
    state = serializers.CharField(help_text="current, or corrected or withdrawn since the back-test ran.")
    causes = serializers.ListField(
        child=serializers.CharField(), help_text="A sentence for each import, and each correction of the rules."
    )
    rerun = serializers.IntegerField(source="rerun.pk", allow_null=True, help_text="The back-test that replaces it.")

    def get_attribute(self, instance: Backtest) -> DataChanges:
        return data_changes(instance)


class BacktestSerializer(serializers.ModelSerializer[Backtest]):
    index = serializers.CharField(source="index_id")
    status = serializers.CharField(source="job.status", help_text="queued, running, succeeded or failed.")
    progress = serializers.FloatField(source="job.progress")
    detail = serializers.CharField(source="job.error")
    first_day = serializers.DateField(source="result.first_day", allow_null=True)
    last_day = serializers.DateField(source="result.last_day", allow_null=True)
    warnings = serializers.ListField(source="result.notes.warnings", child=serializers.CharField(), allow_null=True)
    assumed_data = serializers.ListField(
        source="result.notes.assumed_data", child=serializers.CharField(), allow_null=True
    )
    engine_digest = serializers.CharField(source="result.engine_digest", allow_null=True)
    inputs = DataChangesSerializer()

    class Meta:
        model = Backtest
        fields = [
            "id",
            "index",
            "first",
            "last",
            "status",
            "progress",
            "detail",
            "first_day",
            "last_day",
            "warnings",
            "assumed_data",
            "engine_digest",
            "inputs",
        ]


class BacktestViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    """For the committee. Pass a back-test's id to the levels, constituents and divisor-log routes."""

    queryset = Backtest.objects.none()
    serializer_class = BacktestSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Backtest]:
        require_role(self.request.user, *COMMITTEE, action="read a back-test")
        return requests().order_by("-pk")

    @extend_schema(request=NewBacktestSerializer, responses={201: BacktestSerializer})
    def create(self, request: Request) -> Response:
        user = require_role(request.user, Role.ANALYST, action="run a back-test")
        backtest = request_backtest(user, **validated(NewBacktestSerializer, request.data))
        return Response(BacktestSerializer(requests().get(pk=backtest.pk)).data, status=201)

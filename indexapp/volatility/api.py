from typing import Any

import pandas as pd
from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from indexapp.accounts.access import require_role, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import InvalidInput
from indexapp.core.frame_api import FrameView
from indexapp.core.frames import pack
from indexapp.core.requests import validated
from indexapp.marketdata.services import queue_import
from indexapp.volatility import series
from indexapp.volatility.calculating import CLOCK_TOLERANCE
from methodologies.host import DATASETS, validate


class VixQuery(serializers.Serializer[Any]):
    to = serializers.DateField(default=None)
    frequency = serializers.ChoiceField(["daily", "intraday"], default="daily")
    revision = serializers.ChoiceField(["latest", "first"], default="latest")

    def get_fields(self) -> dict[str, serializers.Field]:  # type: ignore[type-arg]
        return {**super().get_fields(), "from": serializers.DateField(default=None)}


class VixSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    time = serializers.DateTimeField()
    vix = serializers.FloatField(allow_null=True)
    pr = serializers.FloatField(allow_null=True, help_text="The same value, under the name that other indices use.")
    status = serializers.CharField(help_text="calculated, republished, unavailable, closed or retracted.")
    reason = serializers.CharField()
    basis = serializers.CharField()
    revision = serializers.IntegerField()


class DeliverySerializer(serializers.Serializer[Any]):
    quotes = serializers.ListField(
        child=serializers.DictField(), default=list, help_text="Whole snapshots: time, expiry, strike, type, bid, ask."
    )
    rates = serializers.ListField(child=serializers.DictField(), default=list, help_text="date, expiry, rate_pct.")


class AcceptedSerializer(serializers.Serializer[Any]):
    job = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())


class VixLevels(FrameView):
    serializer_class = VixSerializer
    index_id = ""

    @extend_schema(operation_id="volatility_levels", parameters=[VixQuery], responses=VixSerializer(many=True))
    def get(self, request: Request) -> HttpResponseBase:
        """Each day's last value, or every snapshot's."""
        definition, query = series.visible(signed_in(request), self.index_id), validated(VixQuery, request.query_params)
        intraday, first_revision = query["frequency"] == "intraday", query["revision"] == "first"
        rows = series.values(definition, query["from"], query["to"], intraday=intraday, first_revision=first_revision)
        return self.answer(rows.assign(pr=rows["vix"], basis="live"), f"{self.index_id}_levels")


def _require_past(quotes: pd.DataFrame) -> None:
    early = quotes[quotes["time"] > timezone.now() + CLOCK_TOLERANCE]
    if len(early):
        raise InvalidInput(f"quotes, row {early['row'].iloc[0]}: the time {early['time'].iloc[0]} is in the future.")


class Quotes(APIView):
    index_id = ""

    @extend_schema(operation_id="volatility_quotes", request=DeliverySerializer, responses={202: AcceptedSerializer})
    def post(self, request: Request) -> Response:
        """Deliver option quotes and rates. They are checked at once; a worker then stores and calculates them."""
        series.visible(signed_in(request), self.index_id)
        user = require_role(request.user, Role.ANALYST, action="deliver quotes")
        sent = validated(DeliverySerializer, request.data)
        files, warnings = [], []
        for field, name in (("rates", "rates"), ("quotes", "option_quotes")):
            if sent[field]:
                cells = [
                    {key: "" if value is None else str(value) for key, value in row.items()} for row in sent[field]
                ]
                raw = pd.DataFrame(cells, index=range(1, len(cells) + 1), dtype="str")
                table = validate(DATASETS[name], raw, field)
                if name == "option_quotes":
                    _require_past(table.rows)
                files.append((f"{name}.parquet", pack(table.rows[table.dataset.names])))
                warnings += table.warnings
        if not files:
            raise InvalidInput("Send quotes, rates or both.")
        return Response({"job": queue_import(user, "quotes sent to the API", files).pk, "warnings": warnings}, 202)

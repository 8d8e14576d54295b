"""Levels, constituents and the divisor log, as JSON or CSV."""

import hashlib
from datetime import date
from typing import Any

import pandas as pd
from django.http import Http404, HttpResponseBase
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role, signed_in
from indexapp.core.errors import InvalidInput
from indexapp.core.frame_api import FrameView
from indexapp.core.jobs.waiting import wait_briefly
from indexapp.core.requests import validated
from indexapp.indices.api.versions import HoldingsRow, published_holdings, track_version
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.extracts import At
from indexapp.indices.holdings import Held, held_on
from indexapp.indices.models import Holdings
from indexapp.indices.track import BACKTESTED, LIVE, ON_WITHDRAWN_DATA, Track, backtest_result, chosen_currency


def _basis() -> serializers.ChoiceField:
    return serializers.ChoiceField(
        [LIVE, BACKTESTED, ON_WITHDRAWN_DATA], help_text="Clients get live history only. The last needs `backtest`."
    )


class TrackQuery(serializers.Serializer[Any]):
    revision = serializers.ChoiceField(
        ["latest", "first"], default="latest", help_text="As restated, or as first published."
    )
    backtest = serializers.IntegerField(required=False, help_text="One back-test alone. For the committee.")


class PeriodQuery(TrackQuery):
    currency = serializers.CharField(default="", help_text="The index's first currency by default.")
    to = serializers.DateField(required=False)

    def get_fields(self) -> dict[str, serializers.Field]:  # type: ignore[type-arg]
        return {**super().get_fields(), "from": serializers.DateField(required=False)}


class HoldingsQuery(TrackQuery):
    date = serializers.DateField(default=None, help_text="The latest close by default.")
    at = serializers.ChoiceField(["close", "open"], default="close", help_text="`open` is the open after that close.")


class LevelSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    currency = serializers.CharField()
    pr = serializers.FloatField()
    tr = serializers.FloatField()
    ntr = serializers.FloatField(allow_null=True, help_text="Null once a dividend has had no withholding rate.")
    divisor = serializers.FloatField()
    basis = _basis()
    revision = serializers.IntegerField()


class DivisorChangeSerializer(serializers.Serializer[Any]):
    date = serializers.DateField(help_text="The day from whose open it applies.")
    currency = serializers.CharField()
    cause = serializers.CharField()
    security_id = serializers.CharField()
    description = serializers.CharField()
    value_before = serializers.FloatField(allow_null=True)
    value_after = serializers.FloatField(allow_null=True)
    divisor_before = serializers.FloatField()
    divisor_after = serializers.FloatField()
    basis = _basis()


class ConstituentSerializer(serializers.Serializer[Any]):
    security_id = serializers.CharField()
    name = serializers.CharField()
    ticker = serializers.CharField()
    isin = serializers.CharField()
    gics = serializers.CharField()
    currency = serializers.CharField()
    price = serializers.FloatField()
    fx_rate = serializers.FloatField()
    index_shares = serializers.FloatField()
    weight = serializers.FloatField()
    date = serializers.DateField()
    at = serializers.CharField()
    basis = _basis()
    revision = serializers.IntegerField()


def _track(request: Request, index_id: str, query: dict[str, Any]) -> Track:
    user = signed_in(request)
    definition = visible_definition(user, index_id)
    currency = chosen_currency(definition, query.get("currency"))
    if "backtest" not in query:
        return Track.of_index(definition, user, currency, first_revision=query["revision"] == "first")
    require_role(user, *COMMITTEE, action="read a back-test")
    result = backtest_result(index_id, query["backtest"])
    return Track.of_backtest(definition, result, currency)


def _within(rows: pd.DataFrame, query: dict[str, Any]) -> pd.DataFrame:
    first, last = query.get("from"), query.get("to")
    if first and last and first > last:
        raise InvalidInput(f"`from` ({first}) is after `to` ({last}).")
    if rows.empty:
        return rows
    days = rows["date"].dt.date
    within: pd.DataFrame = rows.assign(date=days)[days.between(first or days.min(), last or days.max())]
    return within


class Levels(FrameView):
    serializer_class = LevelSerializer

    @extend_schema(parameters=[PeriodQuery], responses={200: LevelSerializer(many=True), 304: None})
    def get(self, request: Request, index_id: str) -> HttpResponseBase:
        """Price, total and net total return, oldest first."""
        query = validated(PeriodQuery, request.query_params)
        track = _track(request, index_id, query)
        return self.answer_version(track_version(track), lambda: _within(track.levels, query), f"{index_id}_levels")


class DivisorLog(FrameView):
    serializer_class = DivisorChangeSerializer

    @extend_schema(parameters=[PeriodQuery], responses={200: DivisorChangeSerializer(many=True), 304: None})
    def get(self, request: Request, index_id: str) -> HttpResponseBase:
        """Every event that touched the holdings, oldest first."""
        query = validated(PeriodQuery, request.query_params)
        track = _track(request, index_id, query)

        def rows() -> pd.DataFrame:
            log = (
                track.divisor_log(query.get("from"), query.get("to"))
                if track.last_day
                else pd.DataFrame(columns=list(DivisorChangeSerializer().fields))
            )
            return _within(log, query)

        return self.answer_version(track_version(track), rows, f"{index_id}_divisor_log")


class Constituents(FrameView):
    serializer_class = ConstituentSerializer

    @extend_schema(
        parameters=[HoldingsQuery],
        responses={
            200: ConstituentSerializer(many=True),
            202: OpenApiResponse(description="A back-tested day is still being calculated; ask again."),
            304: None,
        },
    )
    def get(self, request: Request, index_id: str) -> HttpResponseBase:
        """Largest first. A day that is no business day gives the one before."""
        query = validated(HoldingsQuery, request.query_params)
        first = query["revision"] == "first"
        if "backtest" not in query and (
            row := published_holdings(index_id, query["date"], query["at"], first_revision=first)
        ):
            return self._published(index_id, row, query["at"])
        track = _track(request, index_id, query)
        held = held_on(track, query["date"], query["at"])
        if held.job and wait_briefly(held.job):
            held = held_on(track, query["date"], query["at"])
        if held.job:
            return Response({"detail": "These holdings are being calculated."}, 202, headers={"Retry-After": "2"})
        version = (held.date, held.basis, held.revision, hashlib.sha256(held.content).hexdigest())
        return self.answer_version(version, lambda: _lines(held), _name(index_id, held.date, held.at), keep=True)

    def _published(self, index_id: str, row: HoldingsRow, at: At) -> HttpResponseBase:
        """The common case, which reads the holdings only if this process has not encoded them before."""
        user = signed_in(self.request)
        if not user.is_committee and index_id not in user.entitled_indices():
            raise Http404(f"There is no index {index_id!r}.")

        def rows() -> pd.DataFrame:
            return _lines(Held(row.date, at, LIVE, row.revision, bytes(Holdings.objects.get(pk=row.id).content)))

        return self.answer_version(row, rows, _name(index_id, row.date, at), keep=True)


def _name(index_id: str, day: date, at: At) -> str:
    return f"{index_id}_{day:%Y%m%d}_{at}"


def _lines(held: Held) -> pd.DataFrame:
    lines = held.lines().rename(columns={"close": "price", "fx": "fx_rate"})
    return lines.assign(date=held.date, at=held.at, basis=held.basis, revision=held.revision)

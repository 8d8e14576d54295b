from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.db.models.functions import JSONObject
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import Refused
from indexapp.core.requests import validated
from indexapp.core.versions import Versioned
from indexapp.rebalances.api import serializers
from indexapp.rebalances.api.serializers import RebalanceDetailSerializer
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.permissions import require
from indexapp.rebalances.services import deciding, preparing
from indexapp.rebalances.versions import version_of

_View = TypeVar("_View", bound=Callable[..., Response])


def _step(body: Any) -> Callable[[_View], _View]:
    return extend_schema(request=body, responses=RebalanceDetailSerializer)


class RebalanceViewSet(Versioned, viewsets.GenericViewSet):  # type: ignore[type-arg]
    queryset = Rebalance.objects.none()
    serializer_class = RebalanceDetailSerializer
    lookup_value_converter = "int"
    version_of = staticmethod(version_of)

    def get_queryset(self) -> QuerySet[Rebalance]:
        return Rebalance.objects.visible_to(signed_in(self.request)).with_run().order_by("-pk")

    @extend_schema(
        parameters=[serializers.RebalanceFilterSerializer], responses=serializers.RebalanceSerializer(many=True)
    )
    def list(self, request: Request) -> Response:
        """Newest first. A client sees only what is published for their indices."""
        filters = validated(serializers.RebalanceFilterSerializer, request.query_params)
        # A whole summary holds every chart's figures, and a page has up to a thousand rebalances.
        brief = JSONObject(**{key: f"run__summary__{key}" for key in serializers.SUMMARY_KEYS})
        page = self.paginate_queryset(self.get_queryset().filter(**filters).defer("run__summary").annotate(brief=brief))
        for rebalance in page or ():
            if rebalance.run:
                rebalance.run.summary = rebalance.brief
        committee = signed_in(request).is_committee
        shown = serializers.RebalanceSerializer if committee else serializers.PublishedRebalanceSerializer
        return self.get_paginated_response(shown(page, many=True).data)

    def retrieve(self, request: Request, pk: int) -> Response:
        committee = signed_in(request).is_committee
        shown = RebalanceDetailSerializer if committee else serializers.PublishedRebalanceSerializer
        return Response(shown(self.get_object()).data)

    @extend_schema(request=serializers.NewRebalanceSerializer, responses={201: RebalanceDetailSerializer})
    def create(self, request: Request) -> Response:
        """Queue a calculation. The status is `calculating` until it becomes `draft` or `failed`."""
        user = require_role(request.user, Role.ANALYST, action="prepare a rebalance")
        sent = validated(serializers.NewRebalanceSerializer, request.data)
        if "reference_date" in sent:
            rebalance = preparing.prepare_special(user, sent.pop("index"), **sent)
        else:
            rebalance = preparing.prepare(user, sent["index"], sent["effective_date"])
        return Response(RebalanceDetailSerializer(rebalance).data, status=201)

    @extend_schema(responses=serializers.LineSerializer(many=True))
    @action(detail=True)
    def securities(self, request: Request, pk: int) -> Response:
        """The verdict, reason and weights of every security. For the committee."""
        rebalance = self.get_object()
        require_role(request.user, *COMMITTEE, action="see the committee's work")
        if rebalance.run is None:
            raise Refused(f"This rebalance has no result; its status is {rebalance.status}.")
        lines = rebalance.run.line_table()
        page = lines.iloc[list(self.paginate_queryset(range(len(lines))) or ())].to_dict("records")
        return self.get_paginated_response(serializers.LineSerializer(page, many=True).data)

    def _take(self, step: str, service: Any, body: Any = None) -> Response:
        user, rebalance = signed_in(self.request), self.get_object()
        require(user, step, rebalance)
        sent = validated(body, self.request.data) if body else {}
        return Response(RebalanceDetailSerializer(service(user, rebalance, **sent)).data)

    @_step(None)
    @action(detail=True, methods=["post"])
    def recalculate(self, request: Request, pk: int) -> Response:
        """Calculate again on the latest data. A different result voids every approval."""
        return self._take("recalculate", preparing.recalculate)

    @_step(serializers.SubmissionSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: int) -> Response:
        return self._take("submit", deciding.submit, serializers.SubmissionSerializer)

    @_step(serializers.SignatureSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: int) -> Response:
        """403 for anyone who prepared it; 409 for a `result_hash` that is not the current one."""
        return self._take("approve", deciding.approve, serializers.SignatureSerializer)

    @_step(serializers.ReasonSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: int) -> Response:
        return self._take("reject", deciding.reject, serializers.ReasonSerializer)

    @_step(serializers.ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: int) -> Response:
        """An analyst ends a rebalance that should not go ahead."""
        return self._take("withdraw", deciding.withdraw, serializers.ReasonSerializer)

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.accounts.models import Role, User
from indexapp.controversies import cases, prices, rulings
from indexapp.controversies.impact import impacts
from indexapp.controversies.models import Case, Ruling
from indexapp.controversies.serializers import (
    CaseDecisionSerializer,
    CaseDetailSerializer,
    CaseSerializer,
    ImpactSerializer,
    NewCaseSerializer,
    PriceCorrectionSerializer,
    ProposalSerializer,
    WithdrawnRulingsSerializer,
)
from indexapp.controversies.versions import version_of
from indexapp.core.errors import InvalidInput
from indexapp.core.requests import validated
from indexapp.core.versions import Versioned
from indexapp.rebalances.models import Rebalance


def _require_confirmed(question: str, confirmed: bool) -> None:
    if question and not confirmed:
        raise serializers.ValidationError({"price": [f"{question} Correct it, or send confirm_price as true."]})


class CaseViewSet(Versioned, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    """Media and Stakeholder Analysis cases. For the committee."""

    queryset = Case.objects.none()
    lookup_value_converter = "int"
    version_of = staticmethod(version_of)

    def get_serializer_class(self) -> type[CaseSerializer]:
        return CaseSerializer if self.action == "list" else CaseDetailSerializer

    def versioned_object(self) -> Case:
        require_role(self.request.user, *COMMITTEE, action="see controversies")
        return get_object_or_404(Case, pk=self.kwargs["pk"])

    def get_queryset(self) -> QuerySet[Case]:
        require_role(self.request.user, *COMMITTEE, action="see controversies")
        rebalances = Prefetch("rulings__rebalance", Rebalance.objects.with_run())
        return Case.objects.prefetch_related("rulings__proposed_by", rebalances).order_by("-pk")

    @extend_schema(request=NewCaseSerializer, responses={201: CaseSerializer})
    def create(self, request: Request) -> Response:
        user = require_role(request.user, Role.ANALYST, action="record a case")
        return Response(CaseSerializer(cases.record_case(user, **validated(NewCaseSerializer, request.data))).data, 201)

    @extend_schema(responses=ImpactSerializer(many=True))
    @action(detail=True)
    def impact(self, request: Request, pk: int) -> Response:
        """Each index and pending pro-forma that holds the company."""
        page = self.paginate_queryset(impacts(self.get_object().company_id))
        return self.get_paginated_response(ImpactSerializer(page, many=True).data)

    @extend_schema(request=ProposalSerializer)
    @action(detail=True, methods=["post"])
    def propose(self, request: Request, pk: int) -> Response:
        case = self.get_object()
        user = require_role(request.user, Role.ANALYST, action="propose a decision on a case")
        sent = validated(ProposalSerializer, request.data)
        removals = [(each, sent["day"]) for each in sent["indices"] if sent["outcome"] == Ruling.Outcome.REMOVE]
        _require_confirmed(prices.question(case, removals, sent["price"]), sent.pop("confirm_price"))
        rulings.propose(user, case, **sent)
        return self.retrieve(request)

    def _sent(self, role: Role, action: str, body: Any) -> tuple[User, Case, dict[str, Any]]:
        case = self.get_object()
        return require_role(self.request.user, role, action=action), case, validated(body, self.request.data)

    @extend_schema(request=CaseDecisionSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: int) -> Response:
        """With the quorum, a removal is published at once. Each ruling's `to_sign` says what that changes."""
        user, case, sent = self._sent(Role.APPROVER, "decide on a case", CaseDecisionSerializer)
        seen = sent["rulings"]
        shown = [each["shown"] for each in seen if each["shown"]]
        if 0 < len(shown) < len(seen):
            raise InvalidInput("Give `shown` for every ruling, or for none.")
        stands = {each["id"]: each["checked_inputs"] or "" for each in seen if each["accept_new_data"]}
        hashes = {each["id"]: each["result_hash"] or "" for each in seen}
        rulings.approve(user, case, hashes, sent["comment"], shown=shown, stands=stands)
        return self.retrieve(request)

    @extend_schema(request=CaseDecisionSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: int) -> Response:
        user, case, sent = self._sent(Role.APPROVER, "decide on a case", CaseDecisionSerializer)
        rulings.reject(user, case, [each["id"] for each in sent["rulings"]], sent["comment"])
        return self.retrieve(request)

    @extend_schema(request=WithdrawnRulingsSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: int) -> Response:
        """An analyst ends proposed rulings, and can then propose anew."""
        user, case, sent = self._sent(Role.ANALYST, "withdraw a decision on a case", WithdrawnRulingsSerializer)
        rulings.withdraw(user, case, **sent)
        return self.retrieve(request)

    @extend_schema(request=PriceCorrectionSerializer)
    @action(detail=True, methods=["post"])
    def price(self, request: Request, pk: int) -> Response:
        """An open removal takes the price and loses its approvals. A published one gets a new ruling to approve."""
        user, case, sent = self._sent(Role.ANALYST, "correct the price of a removal", PriceCorrectionSerializer)
        removals = [(each.index_id, each.date) for each in rulings.chosen(case, sent["ruling_ids"])]
        _require_confirmed(prices.question(case, removals, sent["price"]), sent.pop("confirm_price"))
        prices.correct(user, case, **sent)
        return self.retrieve(request)

from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role, signed_in
from indexapp.accounts.models import Role
from indexapp.controversies import cases, rulings
from indexapp.controversies.impact import impacts
from indexapp.controversies.models import Case, Category, Ruling
from indexapp.core.requests import validated
from indexapp.rebalances.models import Rebalance


class NewCaseSerializer(serializers.Serializer[Any]):
    company = serializers.CharField(help_text="Its id, or a security's id, ISIN, ticker or name.")
    category = serializers.ChoiceField(Category.choices)
    evidence = serializers.CharField()
    raised_on = serializers.DateField(default=None)


class ProposalSerializer(serializers.Serializer[Any]):
    indices = serializers.ListField(child=serializers.CharField(), allow_empty=False)
    outcome = serializers.ChoiceField(Ruling.Outcome.choices)
    date = serializers.DateField(source="day")
    reason = serializers.CharField()
    price = serializers.FloatField(default=None, min_value=0, max_value=1e15)


class SeenRulingSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    result_hash = serializers.CharField(default="", allow_null=True, help_text="Needed where it has a rebalance.")


class CaseDecisionSerializer(serializers.Serializer[Any]):
    rulings = SeenRulingSerializer(many=True)
    comment = serializers.CharField(default="", allow_blank=True, help_text="Needed to reject.")


class RulingSerializer(serializers.ModelSerializer[Ruling]):
    index = serializers.CharField(source="index_id")
    state = serializers.CharField(help_text="proposed, approved or rejected.")
    result_hash = serializers.CharField(source="rebalance.run.result_hash", allow_null=True)
    proposed_by = serializers.CharField(source="proposed_by.username")

    class Meta:
        model = Ruling
        fields = [
            "id",
            "index",
            "outcome",
            "date",
            "price",
            "reason",
            "state",
            "proposed_by",
            "rebalance",
            "result_hash",
        ]


class CaseSerializer(serializers.ModelSerializer[Case]):
    rulings = RulingSerializer(many=True)

    class Meta:
        model = Case
        fields = ["id", "company_id", "company_name", "category", "evidence", "raised_on", "rulings"]


class ImpactSerializer(serializers.Serializer[Any]):
    index = serializers.CharField(source="index_id")
    pending_on = serializers.DateField(
        allow_null=True, help_text="A pro-forma's effective date; null for the index now."
    )
    security_ids = serializers.ListField(child=serializers.CharField())
    weight = serializers.FloatField()


class CaseViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    """Media and Stakeholder Analysis cases. For the committee."""

    queryset = Case.objects.none()
    serializer_class = CaseSerializer
    lookup_value_converter = "int"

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
        rulings.propose(user, case, **validated(ProposalSerializer, request.data))
        return self.retrieve(request)

    def _decide(self, service: Any) -> Response:
        case = self.get_object()
        require_role(self.request.user, Role.APPROVER, action="decide on a case")
        sent = validated(CaseDecisionSerializer, self.request.data)
        hashes = {ruling["id"]: ruling["result_hash"] or "" for ruling in sent["rulings"]}
        service(signed_in(self.request), case, hashes, sent["comment"])
        return self.retrieve(self.request)

    @extend_schema(request=CaseDecisionSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: int) -> Response:
        """With the quorum, a removal is published at once."""
        return self._decide(rulings.approve)

    @extend_schema(request=CaseDecisionSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: int) -> Response:
        return self._decide(rulings.reject)

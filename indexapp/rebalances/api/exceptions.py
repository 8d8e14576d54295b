"""A rebalance's exceptions and comments. For the committee."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import signed_in
from indexapp.core.far_dates import ConfirmsFarDates
from indexapp.core.requests import validated
from indexapp.rebalances.models import Comment, CommitteeException
from indexapp.rebalances.permissions import require
from indexapp.rebalances.services import exceptions
from indexapp.rebalances.views.frame import committee_rebalance


class NewExceptionSerializer(ConfirmsFarDates):
    kind = serializers.ChoiceField(CommitteeException.Kind.choices)
    subject = serializers.CharField(help_text="A security, a `RULE.PARAM` path, or the name of one of the three dates.")
    value = serializers.CharField(default="", allow_blank=True, help_text="The new figure or date.")
    reason = serializers.CharField()

    def dates(self, values: dict[str, Any]) -> dict[str, date]:
        # The service says what is wrong with text that is no date.
        with suppress(ValueError):
            if values["kind"] == CommitteeException.Kind.MOVE:
                return {"value": date.fromisoformat(values["value"])}
        return {}


class ExceptionSerializer(serializers.ModelSerializer[CommitteeException]):
    by = serializers.CharField(source="by.username")
    state = serializers.CharField(help_text="preview, saved or withdrawn.")
    detail = serializers.CharField(source="job.error", help_text="Why its effect could not be worked out.")

    class Meta:
        model = CommitteeException
        fields = ["id", "kind", "subject", "value", "wording", "reason", "by", "at", "state", "effect", "detail"]


class CommentSerializer(serializers.ModelSerializer[Comment]):
    by = serializers.CharField(source="by.username", read_only=True)

    class Meta:
        model = Comment
        fields = ["id", "by", "at", "text"]
        read_only_fields = ["at"]


class ExceptionViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    queryset = CommitteeException.objects.none()
    serializer_class = ExceptionSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[CommitteeException]:
        rebalance = committee_rebalance(self.request, self.kwargs["rebalance_id"])
        return rebalance.exceptions.select_related("by", "job").order_by("pk")

    @extend_schema(request=NewExceptionSerializer, responses={201: ExceptionSerializer})
    def create(self, request: Request, rebalance_id: int) -> Response:
        """Try an exception out. Once its `effect` is there, it can be saved."""
        user, rebalance = signed_in(request), committee_rebalance(request, rebalance_id)
        require(user, "except", rebalance)
        exception = exceptions.preview(user, rebalance, **validated(NewExceptionSerializer, request.data))
        return Response(ExceptionSerializer(exception).data, 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def save(self, request: Request, rebalance_id: int, pk: int) -> Response:
        """The rebalance is calculated again, and its approvals are void."""
        return Response(ExceptionSerializer(exceptions.save(signed_in(request), self.get_object())).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, rebalance_id: int, pk: int) -> Response:
        return Response(ExceptionSerializer(exceptions.withdraw(signed_in(request), self.get_object())).data)


class CommentViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    queryset = Comment.objects.none()
    serializer_class = CommentSerializer

    def get_queryset(self) -> QuerySet[Comment]:
        return (
            committee_rebalance(self.request, self.kwargs["rebalance_id"]).comments.select_related("by").order_by("pk")
        )

    @extend_schema(responses={201: CommentSerializer})
    def create(self, request: Request, rebalance_id: int) -> Response:
        rebalance = committee_rebalance(request, rebalance_id)
        comment = exceptions.comment(signed_in(request), rebalance, **validated(CommentSerializer, request.data))
        return Response(CommentSerializer(comment).data, 201)

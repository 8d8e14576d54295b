"""The audit log in the API, with the page's filters."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets

from indexapp.accounts.access import signed_in
from indexapp.core.models import AuditEvent
from indexapp.core.requests import validated
from indexapp.core.tables.rows import QueryRows
from indexapp.desk.audit import AUDIT_LOG, events_for


class AuditQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(required=False, help_text="Words that must all appear.")
    first = serializers.DateField(required=False, help_text="The first day, in UTC.")
    last = serializers.DateField(required=False, help_text="The last day, in UTC.")
    actor_name = serializers.CharField(required=False)
    action = serializers.CharField(required=False)
    subject_type = serializers.CharField(required=False)
    subject_id = serializers.CharField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "first" in attrs and attrs["first"] > attrs.get("last", attrs["first"]):
            raise serializers.ValidationError({"last": "The period ends before it starts."})
        return attrs


class AuditEventSerializer(serializers.ModelSerializer[AuditEvent]):
    position = serializers.IntegerField(allow_null=True, help_text="Its place in the hash chain.")
    hash = serializers.CharField(allow_null=True)

    class Meta:
        model = AuditEvent
        fields = [
            *("id", "at", "actor_name", "action", "subject_type", "subject_id", "summary", "details"),
            *("position", "hash"),
        ]


@extend_schema_view(list=extend_schema(parameters=[AuditQuerySerializer]))
class AuditViewSet(viewsets.ReadOnlyModelViewSet):  # type: ignore[type-arg]
    """Oldest first. An admin who is not on the committee sees only what concerns people."""

    queryset = AuditEvent.objects.none()
    serializer_class = AuditEventSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Any]:
        asked = validated(AuditQuerySerializer, self.request.query_params)
        rows = QueryRows(events_for(signed_in(self.request), asked.pop("first", None), asked.pop("last", None)))
        for word in asked.pop("q", "").split():
            rows = rows.containing(AUDIT_LOG.searched, word)
        return rows.rows.filter(**asked).order_by("pk")

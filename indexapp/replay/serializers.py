from typing import Any

from rest_framework import serializers

from indexapp.rebalances.models import Run
from indexapp.replay.models import Comparison, EvidencePack, Replay
from indexapp.replay.services import runs


class RunQuerySerializer(serializers.Serializer[Any]):
    rebalance = serializers.IntegerField(required=False)
    index = serializers.CharField(required=False, source="rebalance__index_id")


class SecurityQuerySerializer(serializers.Serializer[Any]):
    security_id = serializers.CharField()


class PairSerializer(serializers.Serializer[Any]):
    before = serializers.PrimaryKeyRelatedField(queryset=runs(), pk_field=serializers.IntegerField())
    after = serializers.PrimaryKeyRelatedField(queryset=runs(), pk_field=serializers.IntegerField())


class RunSerializer(serializers.ModelSerializer[Run]):
    index = serializers.CharField(source="rebalance.index_id")

    class Meta:
        model = Run
        fields = [
            "id",
            "rebalance",
            "index",
            "event",
            "at",
            "engine_version",
            "engine_digest",
            "engine_corrections",
            "extensions",
            "import_ids",
            "rests_on",
            "result_hash",
        ]


class VerdictSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    passed = serializers.BooleanField()
    reason = serializers.CharField()
    needs = serializers.CharField(default="", help_text="What would have to differ; blank if there is no one answer.")


class WorkSerializer(serializers.ModelSerializer[Any]):
    status = serializers.CharField(source="job.status", help_text="queued, running, succeeded or failed.")
    detail = serializers.CharField(source="job.error", help_text="Why it failed.")


class RuleCorrectionSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    title = serializers.CharField()
    sentence = serializers.CharField()

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        # As an attribute, this name would hide the serializer's own.
        return super().get_fields() | {"source": serializers.CharField(help_text="The document and its section.")}


class ReplaySerializer(WorkSerializer):
    corrections = RuleCorrectionSerializer(many=True, help_text="Those of the rules that explain the difference.")

    class Meta:
        model = Replay
        fields = ["id", "run", "status", "detail", "finding", "result_hash", "differences", "account", "corrections"]


class PackSerializer(WorkSerializer):
    class Meta:
        model = EvidencePack
        fields = ["id", "run", "status", "detail", "sha256", "size"]


class ComparisonSerializer(WorkSerializer):
    class Meta:
        model = Comparison
        fields = ["id", "before", "after", "status", "detail", "summary"]


class ChangeSerializer(serializers.Serializer[Any]):
    security_id = serializers.CharField()
    name = serializers.CharField()
    change = serializers.CharField(help_text="addition, deletion or weight.")
    cause = serializers.CharField(help_text="data, rule or decision; several, joined by `or`, if they are mixed.")
    before = serializers.FloatField()
    after = serializers.FloatField()
    move = serializers.FloatField(help_text="The sum of the four parts below.")
    by_data = serializers.FloatField()
    by_rule = serializers.FloatField()
    by_decision = serializers.FloatField()
    by_mixed = serializers.FloatField()
    reason_before = serializers.CharField()
    reason_after = serializers.CharField()

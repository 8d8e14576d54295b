from typing import Any

from rest_framework import serializers

from indexapp.core.far_dates import ConfirmsFarDates
from indexapp.rebalances.models import UNDER_REVIEW, Rebalance, Status
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.services.freshness import Freshness, watched_freshness
from indexapp.signing.models import Signature

SUMMARY_KEYS = ("constituents", "additions", "deletions", "turnover", "notices")
"""All that the list reads of a run's summary."""


class NewRebalanceSerializer(ConfirmsFarDates):
    index = serializers.CharField()
    effective_date = serializers.DateField()
    reference_date = serializers.DateField(required=False, help_text="Makes it a special rebalance, off the schedule.")
    reason = serializers.CharField(default="", allow_blank=True, help_text="Needed for a special rebalance.")


class RebalanceFilterSerializer(serializers.Serializer[Any]):
    index = serializers.CharField(required=False, source="index_id")
    status = serializers.ChoiceField(Status.choices, required=False)
    effective_date = serializers.DateField(required=False)


class SubmissionSerializer(serializers.Serializer[Any]):
    result_hash = serializers.CharField(default=None, help_text="If given, it must be the current result's.")


class PublicationSerializer(SubmissionSerializer):
    accept_new_data = serializers.BooleanField(default=False, help_text="Go on although new data would change it.")
    checked_inputs = serializers.CharField(default="", help_text="If given, only this state of the data is accepted.")


class SignatureSerializer(PublicationSerializer):
    result_hash = serializers.CharField(help_text="The result that you reviewed.")
    comment = serializers.CharField(default="", allow_blank=True)
    shown = serializers.CharField(default="", allow_blank=True, help_text="If given, the terms must still be these.")

    def validate_shown(self, shown: str) -> list[str]:
        return [shown] if shown else []


class TermSerializer(serializers.Serializer[Any]):
    """One thing that signing will change."""

    label = serializers.CharField()  # type: ignore[assignment]
    text = serializers.CharField()
    otherwise = serializers.CharField(help_text="What applies if nobody signs.")
    warning = serializers.BooleanField()


class ToSignSerializer(serializers.Serializer[Any]):
    """What an approver is shown."""

    terms = TermSerializer(many=True)
    shown = serializers.CharField(help_text="Send it with an approval, to be refused if the terms have changed.")
    stale = serializers.CharField(source="why_stale", help_text="Why it can no longer be approved, and the way on.")


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(default="", allow_blank=True)


class ApprovalSerializer(serializers.ModelSerializer[Signature]):
    approver = serializers.CharField(source="approver.username")
    result_hash = serializers.CharField(source="digest", max_length=64)

    class Meta:
        model = Signature
        fields = ["approver", "at", "result_hash", "comment"]


class NewDataSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(["current", "checking", "changed"])
    finding = serializers.CharField()

    def get_attribute(self, instance: Rebalance) -> Freshness:
        return watched_freshness(instance)


class RebalanceToSignSerializer(ToSignSerializer):
    def get_attribute(self, instance: Rebalance) -> RebalanceProposal | None:
        return RebalanceProposal(instance) if instance.status in UNDER_REVIEW else None


class SupportSerializer(serializers.Serializer[Any]):
    index = serializers.CharField()
    rebalance = serializers.IntegerField()
    result_hash = serializers.CharField(source="hash")


class NoticeSerializer(serializers.Serializer[Any]):
    level = serializers.ChoiceField(["warning", "note"])
    text = serializers.CharField()
    security_ids = serializers.ListField(child=serializers.CharField())


class PublishedRebalanceSerializer(serializers.ModelSerializer[Rebalance]):
    """What a client sees."""

    index = serializers.CharField(source="index_id")
    result_hash = serializers.CharField(source="run.result_hash", allow_null=True)
    constituents = serializers.IntegerField(source="run.summary.constituents", allow_null=True)
    additions = serializers.IntegerField(source="run.summary.additions", allow_null=True)
    deletions = serializers.IntegerField(source="run.summary.deletions", allow_null=True)
    turnover = serializers.FloatField(source="run.summary.turnover", allow_null=True, help_text="One-way, a fraction.")

    class Meta:
        model = Rebalance
        fields = [
            *("id", "index", "index_name", "kind", "status", "reference_date", "price_date", "effective_date"),
            *("result_hash", "constituents", "additions", "deletions", "turnover", "published_at", "replaces"),
            "company_names",
        ]


class RebalanceSerializer(PublishedRebalanceSerializer):
    """The fields from `prepared_by` on are for the committee only."""

    prepared_by = serializers.CharField(source="prepared_by.username", allow_null=True, required=False)
    detail = serializers.CharField(source="ending", required=False, help_text="Why it failed or ended.")
    notices = NoticeSerializer(source="run.summary.notices", many=True, allow_null=True, required=False)

    class Meta:
        model = Rebalance
        fields = [*PublishedRebalanceSerializer.Meta.fields, "prepared_by", "reason", "detail", "notices"]


class RebalanceDetailSerializer(RebalanceSerializer):
    approvals = ApprovalSerializer(source="valid_approvals", many=True, required=False)
    new_data = NewDataSerializer(required=False)
    checked_inputs = serializers.CharField(required=False, help_text="Names the data that `new_data` describes.")
    rests_on = SupportSerializer(source="run.rests_on", many=True, allow_null=True, required=False)
    calculation_seconds = serializers.FloatField(source="run.seconds", allow_null=True, required=False)
    to_sign = RebalanceToSignSerializer(allow_null=True, required=False, help_text="Null unless it is under review.")

    class Meta:
        model = Rebalance
        fields = [
            *RebalanceSerializer.Meta.fields,
            *("approvals", "new_data", "checked_inputs", "rests_on", "calculation_seconds", "corrects", "to_sign"),
        ]


class LineSerializer(serializers.Serializer[Any]):
    security_id = serializers.CharField()
    name = serializers.CharField()
    ticker = serializers.CharField()
    status = serializers.CharField(help_text="`in` or `out`.")
    change = serializers.CharField(help_text="`addition`, `deletion`, `stays` or empty.")
    rule = serializers.CharField()
    reason = serializers.CharField()
    weight = serializers.FloatField()
    current_weight = serializers.FloatField()
    parent_weight = serializers.FloatField()
    index_shares = serializers.FloatField()
    weight_before = serializers.FloatField(help_text="Before caps and other limits.")
    bound_by = serializers.CharField()

from typing import Any

from rest_framework import serializers

from indexapp.controversies.forms import MOST_PRICE
from indexapp.controversies.models import Case, Category, Ruling
from indexapp.controversies.proposal import proposal_of
from indexapp.core.far_dates import ConfirmsFarDates
from indexapp.rebalances.api.serializers import NewDataSerializer, ToSignSerializer
from indexapp.rebalances.models import UNDER_REVIEW
from indexapp.rebalances.services.freshness import Freshness
from indexapp.signing.proposal import Proposal


class NewCaseSerializer(ConfirmsFarDates):
    company = serializers.CharField(help_text="Its id, or a security's id, ISIN, ticker or name.")
    category = serializers.ChoiceField(Category.choices)
    evidence = serializers.CharField()
    raised_on = serializers.DateField(default=None)


class PricedSerializer(serializers.Serializer[Any]):
    price = serializers.FloatField(default=None, allow_null=True, min_value=0, max_value=MOST_PRICE)
    confirm_price = serializers.BooleanField(
        default=True, help_text="If false, a price far from the last close is refused."
    )


class ProposalSerializer(PricedSerializer, ConfirmsFarDates):
    indices = serializers.ListField(child=serializers.CharField(), allow_empty=False)
    outcome = serializers.ChoiceField(Ruling.Outcome.choices)
    date = serializers.DateField(source="day")
    reason = serializers.CharField()


class WithdrawnRulingsSerializer(serializers.Serializer[Any]):
    ruling_ids = serializers.ListField(child=serializers.IntegerField(), allow_empty=False)
    reason = serializers.CharField()


class PriceCorrectionSerializer(PricedSerializer, WithdrawnRulingsSerializer):
    price = serializers.FloatField(allow_null=True, min_value=0, max_value=MOST_PRICE, help_text="Null for its close.")


class SeenRulingSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    result_hash = serializers.CharField(default="", allow_null=True, help_text="Needed where it has a rebalance.")
    shown = serializers.CharField(default="", allow_blank=True, help_text="If given, the terms must still be these.")
    accept_new_data = serializers.BooleanField(default=False, help_text="Go on although new data would change it.")
    checked_inputs = serializers.CharField(
        default="", allow_blank=True, allow_null=True, help_text="If given, only this state of the data is accepted."
    )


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


class RulingToSignSerializer(ToSignSerializer):
    def get_attribute(self, instance: Ruling) -> Proposal | None:
        has_result = instance.rebalance is None or instance.rebalance.status in UNDER_REVIEW
        return proposal_of(instance) if instance.state == Ruling.State.PROPOSED and has_result else None


class RulingNewDataSerializer(NewDataSerializer):
    def get_attribute(self, instance: Any) -> Freshness:
        return super().get_attribute(instance.rebalance) if instance.rebalance else Freshness("current")


class RulingDetailSerializer(RulingSerializer):
    detail = serializers.CharField(source="ending", help_text="Why it failed or ended.")
    corrects_price = serializers.BooleanField(help_text="It corrects the price of a published removal.")
    new_data = RulingNewDataSerializer()
    checked_inputs = serializers.CharField(source="rebalance.checked_inputs", allow_null=True)
    to_sign = RulingToSignSerializer(
        allow_null=True, help_text="Null unless it has a result that waits for a decision."
    )

    class Meta:
        model = Ruling
        fields = [*RulingSerializer.Meta.fields, "detail", "corrects_price", "new_data", "checked_inputs", "to_sign"]


class CaseDetailSerializer(CaseSerializer):
    rulings = RulingDetailSerializer(many=True)


class ImpactSerializer(serializers.Serializer[Any]):
    index = serializers.CharField(source="index_id")
    pending_on = serializers.DateField(
        allow_null=True, help_text="A pro-forma's effective date; null for the index now."
    )
    security_ids = serializers.ListField(child=serializers.CharField())
    weight = serializers.FloatField()

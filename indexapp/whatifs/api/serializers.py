import json
import re
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from indexapp.core.far_dates import ConfirmsFarDates, distance
from indexapp.indices.catalogue import index_ids
from indexapp.whatifs.approval import WhatIfProposal
from indexapp.whatifs.models import Comparison, WhatIf
from indexapp.whatifs.origins import SIDES, BaseComparison
from indexapp.whatifs.services.comparing import is_current


class NewWhatIfSerializer(serializers.Serializer[Any]):
    base = serializers.CharField(default="", help_text="The index to clone, or to compare the YAML with.")
    title = serializers.CharField(default="", max_length=200)
    yaml = serializers.CharField(default="", trim_whitespace=False, help_text="A definition to import.")


class WhatIfEditSerializer(ConfirmsFarDates):
    """Applied in this order, and all or nothing."""

    changes = serializers.ListField(child=serializers.DictField(), default=list, help_text="As in a definition file.")
    order = serializers.ListField(child=serializers.CharField(), default=list, help_text="The id of every rule.")
    settings = serializers.DictField(default=dict, help_text="Such as parent, calendar and currencies.")

    def dates(self, values: dict[str, Any]) -> dict[str, date]:
        """Of each field, a far date among its values."""
        found = {}
        for name in ("changes", "settings"):
            for text in re.findall(r'"([0-9]{4}-[0-9]{2}-[0-9]{2})"', json.dumps(values[name], default=str)):
                with suppress(ValueError):
                    if distance(day := date.fromisoformat(text)):
                        found[name] = day
        return found


class NewComparisonSerializer(ConfirmsFarDates):
    first = serializers.DateField(default=None, help_text="As early as the data allows by default.")
    last = serializers.DateField(default=None, help_text="Today by default.")


class VersionProposalSerializer(ConfirmsFarDates):
    effective = serializers.DateField()
    summary = serializers.CharField(max_length=2000)


class IndexProposalSerializer(serializers.Serializer[Any]):
    index = serializers.CharField(source="index_id")
    name = serializers.CharField(max_length=200)
    summary = serializers.CharField(max_length=2000)


class WhatIfApprovalSerializer(serializers.Serializer[Any]):
    definition_hash = serializers.CharField()
    comment = serializers.CharField(default="", allow_blank=True, max_length=2000)


class WhatIfRejectionSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=2000)


class WhatIfUpdateSerializer(serializers.Serializer[Any]):
    keep = serializers.DictField(
        child=serializers.ChoiceField(SIDES), default=dict, help_text="For each conflict's key, whose value to keep."
    )
    base_hash = serializers.CharField(default="", help_text="Refuses it if the base has changed again.")


class WhatIfConflictSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    place = serializers.CharField()
    origin = serializers.CharField()
    whatif = serializers.CharField()
    base = serializers.CharField()


class WhatIfStaleSerializer(serializers.Serializer[Any]):
    base_hash = serializers.CharField()
    base_changes = serializers.ListField(child=serializers.CharField())
    conflicts = WhatIfConflictSerializer(many=True)


class WhatIfTermSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    text = serializers.CharField()
    otherwise = serializers.CharField()
    warning = serializers.BooleanField()


class WhatIfSerializer(serializers.ModelSerializer[WhatIf]):
    base = serializers.CharField(source="base_id")
    status = serializers.CharField(help_text="draft, submitted, adopted or discarded.")
    index = serializers.CharField(source="proposed.id", allow_null=True, help_text="The index of its proposal.")
    definition_hash = serializers.CharField(source="proposal_hash", help_text="What an approval names.")
    approvers = serializers.SerializerMethodField()
    rejected_by = serializers.CharField(source="rejected_by.username", allow_null=True)

    class Meta:
        model = WhatIf
        fields = [
            *("id", "title", "base", "status", "changed_at", "index", "effective", "definition_hash", "approvers"),
            *("rejection", "rejected_by", "rejected_at"),
        ]

    def get_approvers(self, whatif: WhatIf) -> list[str]:
        return [approval.approver.username for approval in whatif.valid_approvals()]


def _is_open_with_base(whatif: WhatIf) -> bool:
    """An upgrade may have withheld its base."""
    return whatif.is_open and whatif.base_id in index_ids()


class WhatIfDetailSerializer(WhatIfSerializer):
    definition = serializers.SerializerMethodField()
    proposal = serializers.SerializerMethodField()
    terms = serializers.SerializerMethodField(help_text="What an approval would change, while it is submitted.")
    stale = serializers.SerializerMethodField(help_text="Null unless the base has changed since it was started.")

    class Meta(WhatIfSerializer.Meta):
        fields = [*WhatIfSerializer.Meta.fields, "definition", "proposal", "terms", "stale"]

    @extend_schema_field(WhatIfTermSerializer(many=True))
    def get_terms(self, whatif: WhatIf) -> list[dict[str, Any]]:
        return [asdict(term) for term in WhatIfProposal(whatif).terms] if _is_open_with_base(whatif) else []

    @extend_schema_field(WhatIfStaleSerializer(allow_null=True))
    def get_stale(self, whatif: WhatIf) -> dict[str, Any] | None:
        if not _is_open_with_base(whatif) or not (against_base := BaseComparison(whatif)).base_changes:
            return None
        return {
            "base_hash": against_base.base_hash,
            "base_changes": [each.sentence for each in against_base.base_changes],
            "conflicts": [asdict(each) for each in against_base.conflicts],
        }

    @extend_schema_field(OpenApiTypes.OBJECT)
    def get_definition(self, whatif: WhatIf) -> dict[str, Any]:
        return whatif.definition.model_dump(mode="json", exclude_none=True)

    def get_proposal(self, whatif: WhatIf) -> dict[str, Any] | None:
        return whatif.proposed.model_dump(mode="json", exclude_none=True) if whatif.proposed else None


class WhatIfComparisonSerializer(serializers.ModelSerializer[Comparison]):
    status = serializers.CharField(source="job.status", help_text="queued, running, succeeded or failed.")
    progress = serializers.FloatField(source="job.progress")
    detail = serializers.CharField(source="job.error")
    current = serializers.SerializerMethodField(help_text="Whether neither definition has changed since.")

    class Meta:
        model = Comparison
        fields = ["id", "status", "progress", "detail", "current", "figures"]

    def get_current(self, comparison: Comparison) -> bool:
        return is_current(comparison)


class ComparedLineSerializer(serializers.Serializer[Any]):
    security_id = serializers.CharField()
    name = serializers.CharField()
    change = serializers.CharField(help_text="addition, deletion or kept; blank if the base could not run.")
    base = serializers.FloatField(allow_null=True)
    whatif = serializers.FloatField()
    reason = serializers.CharField()

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import InvalidInput
from indexapp.core.frames import unpack
from indexapp.core.requests import AnyAccept, validated
from indexapp.core.versions import Versioned
from indexapp.whatifs import drafts
from indexapp.whatifs.api import serializers as shown
from indexapp.whatifs.exports import yaml_download
from indexapp.whatifs.models import Comparison, WhatIf
from indexapp.whatifs.permissions import require
from indexapp.whatifs.services import comparing, deciding, editing
from indexapp.whatifs.versions import version_of
from methodologies import Definition


class WhatIfViewSet(Versioned, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    """For the committee. A what-if is never published."""

    queryset = WhatIf.objects.none()
    lookup_value_converter = "int"
    version_of = staticmethod(version_of)

    def get_queryset(self) -> QuerySet[WhatIf]:
        require_role(self.request.user, *COMMITTEE, action="read a what-if")
        return WhatIf.objects.select_related("rejected_by").order_by("-pk")

    def get_serializer_class(self) -> Any:
        return shown.WhatIfSerializer if self.action == "list" else shown.WhatIfDetailSerializer

    def _for(self, step: str) -> WhatIf:
        """Someone who may not take the step is told so before being told what their request lacks."""
        whatif: WhatIf = self.get_object()
        require(signed_in(self.request), step, whatif)
        return whatif

    def _shown(self, whatif: WhatIf, status: int = 200) -> Response:
        return Response(shown.WhatIfDetailSerializer(whatif).data, status=status)

    def _comparison(self) -> Comparison:
        if (comparison := comparing.latest_comparison(self.get_object())) is None:
            raise Http404("This what-if has not been compared.")
        return comparison

    @extend_schema(request=shown.NewWhatIfSerializer, responses={201: shown.WhatIfDetailSerializer})
    def create(self, request: Request) -> Response:
        user = require_role(request.user, Role.ANALYST, action="start a what-if")
        asked = validated(shown.NewWhatIfSerializer, request.data)
        if asked["yaml"]:
            whatif = editing.import_yaml(user, asked["yaml"].encode(), "yaml", asked["base"], asked["title"])
            return self._shown(whatif, 201)
        if not asked["base"]:
            raise InvalidInput("Give a base to clone, or yaml to import.")
        return self._shown(editing.clone(user, asked["base"], asked["title"]), 201)

    @extend_schema(request=shown.WhatIfEditSerializer)
    def partial_update(self, request: Request, pk: int) -> Response:
        whatif, asked = self._for("edit"), validated(shown.WhatIfEditSerializer, request.data)
        if not any(asked.values()):
            raise InvalidInput("Give changes, order or settings.")

        def change(draft: Definition) -> Definition:
            draft = drafts.with_changes(draft, asked["changes"])
            draft = drafts.ordered(draft, asked["order"]) if asked["order"] else draft
            return drafts.with_settings(draft, asked["settings"])

        return self._shown(editing.edit(signed_in(request), whatif, change))

    @extend_schema(request=shown.WhatIfUpdateSerializer)
    @action(["POST"], detail=True, url_path="bring-up-to-date")
    def bring_up_to_date(self, request: Request, pk: int) -> Response:
        """Makes its edits on the base's latest rules. The what-if's `stale` lists the conflicts to settle."""
        whatif, asked = self._for("update"), validated(shown.WhatIfUpdateSerializer, request.data)
        return self._shown(editing.bring_up_to_date(signed_in(request), whatif, **asked))

    @extend_schema(request=shown.NewComparisonSerializer, responses={202: shown.WhatIfComparisonSerializer})
    @action(["POST"], detail=True)
    def compare(self, request: Request, pk: int) -> Response:
        whatif, asked = self._for("compare"), validated(shown.NewComparisonSerializer, request.data)
        comparison = comparing.request_comparison(signed_in(request), whatif, **asked)
        return Response(shown.WhatIfComparisonSerializer(comparison).data, status=202)

    @extend_schema(responses=shown.WhatIfComparisonSerializer)
    @action(["GET"], detail=True)
    def comparison(self, request: Request, pk: int) -> Response:
        """The latest one."""
        return Response(shown.WhatIfComparisonSerializer(self._comparison()).data)

    @extend_schema(responses=shown.ComparedLineSerializer(many=True))
    @action(["GET"], detail=True)
    def constituents(self, request: Request, pk: int) -> Response:
        """What the what-if or its base holds on the last day of the latest comparison."""
        if (content := self._comparison().lines) is None:
            raise Http404("The latest comparison has no result.")
        lines = unpack(content)
        rows: Any = lines.astype(object).where(lines.notna(), None).to_dict("records")
        return self.get_paginated_response(shown.ComparedLineSerializer(self.paginate_queryset(rows), many=True).data)

    @extend_schema(responses={(200, "application/yaml"): OpenApiTypes.OBJECT})
    @action(["GET"], detail=True, content_negotiation_class=AnyAccept)
    def yaml(self, request: Request, pk: int) -> HttpResponse:
        return yaml_download(self.get_object().definition, f"what-if-{pk}")

    @extend_schema(request=shown.VersionProposalSerializer)
    @action(["POST"], detail=True, url_path="propose-version")
    def propose_version(self, request: Request, pk: int) -> Response:
        whatif, asked = self._for("propose"), validated(shown.VersionProposalSerializer, request.data)
        return self._shown(deciding.propose_version(signed_in(request), whatif, **asked))

    @extend_schema(request=shown.IndexProposalSerializer)
    @action(["POST"], detail=True, url_path="propose-index")
    def propose_index(self, request: Request, pk: int) -> Response:
        whatif, asked = self._for("propose"), validated(shown.IndexProposalSerializer, request.data)
        return self._shown(deciding.propose_index(signed_in(request), whatif, **asked))

    @extend_schema(request=shown.WhatIfApprovalSerializer)
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: int) -> Response:
        whatif, asked = self._for("approve"), validated(shown.WhatIfApprovalSerializer, request.data)
        return self._shown(deciding.approve(signed_in(request), whatif, **asked))

    @extend_schema(request=shown.WhatIfRejectionSerializer)
    @action(["POST"], detail=True)
    def reject(self, request: Request, pk: int) -> Response:
        whatif, asked = self._for("reject"), validated(shown.WhatIfRejectionSerializer, request.data)
        return self._shown(deciding.reject(signed_in(request), whatif, **asked))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def discard(self, request: Request, pk: int) -> Response:
        return self._shown(editing.discard(signed_in(request), self.get_object()))

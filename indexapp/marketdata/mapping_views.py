"""Saved mappings, on their page and in the API."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, committee_only, require_role, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.pages import cleaned, reporting
from indexapp.core.requests import validated
from indexapp.marketdata import mappings
from indexapp.marketdata.forms import ForgettingForm


@committee_only
def saved(request: HttpRequest) -> HttpResponse:
    return render(request, "marketdata/mappings.html", {"mappings": mappings.newest_first()})


@require_POST
@role_required(Role.ANALYST)
def forget(request: HttpRequest) -> HttpResponse:
    with reporting(request, "The mapping is forgotten. What was imported with it stays."):
        mappings.forget(signed_in(request), **cleaned(ForgettingForm(request.POST)))
    return redirect("mappings")


class ForgettingSerializer(serializers.Serializer[Any]):
    signature = serializers.CharField(help_text="It stands for the headers of the files that the mapping serves.")


class MappingSerializer(ForgettingSerializer):
    options = serializers.DictField(child=serializers.CharField())
    sentences = serializers.ListField(child=serializers.CharField(), help_text="The options in words.")
    import_id = serializers.IntegerField(source="data_import.pk", help_text="The latest import that saved it.")


class MappingViewSet(viewsets.ViewSet):
    """How earlier files were read, which serves later files with the same headers. For the committee."""

    @extend_schema(responses=MappingSerializer(many=True))
    def list(self, request: Request) -> Response:
        require_role(request.user, *COMMITTEE, action="see saved mappings")
        return Response(MappingSerializer(mappings.newest_first(), many=True).data)

    @extend_schema(request=ForgettingSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def forget(self, request: Request) -> Response:
        user = require_role(request.user, Role.ANALYST, action="forget a saved mapping")
        mappings.forget(user, **validated(ForgettingSerializer, request.data))
        return Response(status=204)

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from indexapp.accounts.access import signed_in
from indexapp.core.downloads import MEDIA_TYPES, download, unless_unchanged
from indexapp.core.requests import AnyAccept, validated
from indexapp.distribution.models import Announcement, FileKind, PublishedFile
from indexapp.distribution.proformas import latest_file, proforma, publish
from indexapp.rebalances.api.serializers import PublicationSerializer, RebalanceDetailSerializer
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.permissions import require

_A_FILE = {(200, *MEDIA_TYPES): OpenApiTypes.BINARY, 304: None}


def _visible(request: Request, pk: int) -> Rebalance:
    return get_object_or_404(Rebalance.objects.visible_to(signed_in(request)).with_run(), pk=pk)


def _published(request: Request, file: PublishedFile) -> HttpResponse:
    return unless_unchanged(request, file.sha256, lambda: download(file.name, bytes(file.content)))


class Publish(APIView):
    @extend_schema(request=PublicationSerializer, responses=RebalanceDetailSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """An approver releases an approved rebalance to the entitled clients."""
        user, rebalance = signed_in(request), _visible(request, pk)
        require(user, "publish", rebalance)
        sent = validated(PublicationSerializer, request.data)
        return Response(RebalanceDetailSerializer(publish(user, rebalance, **sent)).data)


class Proforma(APIView):
    content_negotiation_class = AnyAccept
    layout = ""

    @extend_schema(responses=_A_FILE)
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The latest revision of the pro-forma file. Before publication only the committee gets it, as a draft."""
        rebalance = _visible(request, pk)
        if published := latest_file(rebalance, self.layout):
            return _published(request, published)
        return download(*proforma(rebalance, self.layout))


class FileSerializer(serializers.ModelSerializer[PublishedFile]):
    index = serializers.CharField(source="index_id")
    url = serializers.HyperlinkedIdentityField("file")

    class Meta:
        model = PublishedFile
        fields = [
            *("id", "index", "kind", "format", "date", "revision", "replaces", "note", "rebalance", "published_at"),
            *("name", "sha256", "url"),
        ]


class FileFilterSerializer(serializers.Serializer[object]):
    index = serializers.CharField(required=False, source="index_id")
    kind = serializers.ChoiceField(FileKind.choices, required=False)
    date = serializers.DateField(required=False)


@extend_schema(parameters=[FileFilterSerializer])
class FileList(generics.ListAPIView):  # type: ignore[type-arg]
    """Every published file and revision, newest first."""

    queryset = PublishedFile.objects.none()
    serializer_class = FileSerializer

    def get_queryset(self) -> QuerySet[PublishedFile]:
        files = PublishedFile.objects.visible_to(signed_in(self.request)).defer("content")
        return files.filter(**validated(FileFilterSerializer, self.request.query_params)).order_by("-pk")


class FileContent(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(responses=_A_FILE)
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The ETag is the file's SHA-256."""
        visible = PublishedFile.objects.visible_to(signed_in(request)).defer("content")
        return _published(request, get_object_or_404(visible, pk=pk))


class AnnouncementSerializer(serializers.ModelSerializer[Announcement]):
    index = serializers.CharField(source="index_id")

    class Meta:
        model = Announcement
        fields = ["id", "index", "published_at", "title", "text", "rebalance"]


class AnnouncementList(generics.ListAPIView):  # type: ignore[type-arg]
    """Newest first."""

    queryset = Announcement.objects.none()
    serializer_class = AnnouncementSerializer

    def get_queryset(self) -> QuerySet[Announcement]:
        return Announcement.objects.visible_to(signed_in(self.request)).order_by("-pk")

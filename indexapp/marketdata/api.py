from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, parsers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.accounts.models import Role, User
from indexapp.core.jobs.waiting import wait_briefly
from indexapp.core.parsers import JSONParser
from indexapp.core.requests import AnyAccept, validated
from indexapp.marketdata import previews, reports, trial, withdrawing
from indexapp.marketdata.models import Delivery, Import, ImportFile
from methodologies.host import parse_options


class UploadOptionsSerializer(serializers.Serializer[Any]):
    option = serializers.ListField(child=serializers.CharField(), default=list, help_text="Each is [FILE:]KEY=VALUE.")


class NewUploadSerializer(UploadOptionsSerializer):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), allow_empty=False)


class UploadSerializer(serializers.ModelSerializer[Delivery]):
    status = serializers.CharField(help_text=", ".join(Delivery.Status.values))
    totals = serializers.DictField(child=serializers.IntegerField())
    import_id = serializers.IntegerField(source="data_import_id", allow_null=True)

    class Meta:
        model = Delivery
        fields = ["id", "title", "at", "status", "error", "job", "options", "totals", "import_id"]


class UploadDatesSerializer(serializers.Serializer[Any]):
    first = serializers.DateField(allow_null=True)
    last = serializers.DateField(allow_null=True)
    future = serializers.IntegerField(help_text="The rows that are dated after the day of the preview.")
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Dates that are probably mistyped.")


class TriedIndexSerializer(serializers.Serializer[Any]):
    index_id = serializers.CharField()
    index_name = serializers.CharField()
    day = serializers.DateField(allow_null=True, help_text="The first day that would be held.")
    sentences = serializers.ListField(child=serializers.CharField(), help_text="What would hold it, if anything.")
    held_already = serializers.BooleanField(help_text="It is held on that day without the upload too.")
    changed_days = serializers.ListField(child=serializers.DateField(), help_text="Published days that would change.")


class TrialSerializer(serializers.Serializer[Any]):
    indices = TriedIndexSerializer(many=True, help_text="The live indices that would be held or corrected.")
    error = serializers.CharField(help_text="Why the close could not be tried. The upload can still be imported.")
    outdated = serializers.SerializerMethodField(help_text="Data has been imported or withdrawn since.")

    def get_outdated(self, tried: dict[str, Any]) -> bool:
        return trial.is_outdated(tried)


class PreviewSerializer(UploadSerializer):
    dates = UploadDatesSerializer()
    trial = TrialSerializer(allow_null=True, help_text="The daily close with this upload, if a live index reads it.")

    class Meta(UploadSerializer.Meta):
        fields = [*UploadSerializer.Meta.fields, "dates", "trial", "files"]


class ImportFileSerializer(serializers.ModelSerializer[ImportFile]):
    new = serializers.IntegerField()

    class Meta:
        model = ImportFile
        fields = ["name", "upload", "dataset", "layout", "rows", "new", "changed", "unchanged", "rejected"]


class ImportSerializer(serializers.ModelSerializer[Import]):
    by = serializers.CharField(source="by.username", allow_null=True)
    withdrawn_at = serializers.DateTimeField(source="withdrawal.at", allow_null=True)
    files = ImportFileSerializer(many=True)

    class Meta:
        model = Import
        fields = ["id", "title", "at", "by", "idle", "withdrawn_at", "warnings", "files"]


class WithdrawalSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField()


def _analyst(request: Request) -> User:
    return require_role(request.user, Role.ANALYST, action="import or withdraw data")


def _settled(delivery: Delivery, status: int = 200) -> Response:
    """The preview, once the worker has it; 202 if that takes long."""
    finished = delivery.job is None or wait_briefly(delivery.job)
    delivery.refresh_from_db()
    return Response(PreviewSerializer(delivery).data, status if finished else 202)


class UploadViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    """Files that are previewed before they are imported. After a 202, ask again until the status changes."""

    queryset = Delivery.objects.none()
    parser_classes = [JSONParser, parsers.MultiPartParser, parsers.FormParser]
    lookup_value_converter = "int"

    def get_serializer_class(self) -> type[UploadSerializer]:
        return UploadSerializer if self.action == "list" else PreviewSerializer

    def get_queryset(self) -> QuerySet[Delivery]:
        require_role(self.request.user, *COMMITTEE, action="see uploads")
        return Delivery.objects.order_by("-pk")

    @extend_schema(request={"multipart/form-data": NewUploadSerializer}, responses={201: PreviewSerializer})
    def create(self, request: Request) -> Response:
        user, sent = _analyst(request), validated(NewUploadSerializer, request.data)
        files = [(file.name, file.file) for file in sent["files"]]
        return _settled(previews.upload(user, files, parse_options(sent["option"])), 201)

    @extend_schema(request=UploadOptionsSerializer)
    @action(detail=True, methods=["post"])
    def answer(self, request: Request, pk: int) -> Response:
        """Adds options, and reads the files again."""
        user, sent = _analyst(request), validated(UploadOptionsSerializer, request.data)
        return _settled(previews.answer(user, self.get_object(), parse_options(sent["option"])))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: int) -> Response:
        return _settled(previews.confirm(_analyst(request), self.get_object()))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, pk: int) -> Response:
        return Response(PreviewSerializer(previews.discard(_analyst(request), self.get_object())).data)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def problems(self, request: Request, pk: int) -> HttpResponseBase:
        return reports.problems(self.get_object())


class ImportViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):  # type: ignore[type-arg]
    """What has been imported. For the committee."""

    queryset = Import.objects.none()
    serializer_class = ImportSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Import]:
        require_role(self.request.user, *COMMITTEE, action="see imports")
        files = Prefetch("files", ImportFile.objects.order_by("pk"))
        return Import.objects.select_related("by", "withdrawal").prefetch_related(files).order_by("-pk")

    @extend_schema(request=WithdrawalSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: int) -> Response:
        withdrawing.withdraw(_analyst(request), self.get_object(), **validated(WithdrawalSerializer, request.data))
        return self.retrieve(request)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="originals/<int:upload>", content_negotiation_class=AnyAccept)
    def original(self, request: Request, pk: int, upload: int) -> HttpResponseBase:
        """A file as it arrived."""
        return reports.original(self.get_object(), upload)

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from indexapp.accounts.access import signed_in
from indexapp.indices.catalogue import visible_definition, visible_definitions
from methodologies import Definition


class MethodologySerializer(serializers.Serializer[object]):
    title = serializers.CharField()
    edition = serializers.CharField()


class IndexSerializer(serializers.Serializer[Definition]):
    id = serializers.CharField()
    name = serializers.CharField()
    family = serializers.CharField()
    parent_universe = serializers.CharField(source="parent")
    methodology = MethodologySerializer()
    currencies = serializers.ListField(child=serializers.CharField())
    base_date = serializers.DateField()
    base_value = serializers.FloatField()
    launch_date = serializers.DateField(allow_null=True)
    tickers = serializers.DictField(child=serializers.DictField(child=serializers.CharField()))


class IndexList(generics.GenericAPIView):  # type: ignore[type-arg]
    serializer_class = IndexSerializer

    @extend_schema(operation_id="indices_list", responses=IndexSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The catalogue; for a client, the indices they are entitled to."""
        page = self.paginate_queryset(visible_definitions(signed_in(request)))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class IndexDetail(APIView):
    @extend_schema(responses=IndexSerializer)
    def get(self, request: Request, index_id: str) -> Response:
        return Response(IndexSerializer(visible_definition(signed_in(request), index_id)).data)

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from indexapp.accounts.access import signed_in
from indexapp.indices.catalogue import visible_definition, visible_definitions, visible_volatility
from methodologies import Definition, VolatilityDefinition


class MethodologySerializer(serializers.Serializer[object]):
    title = serializers.CharField()
    edition = serializers.CharField()


class IndexSerializer(serializers.Serializer[Definition | VolatilityDefinition]):
    """A volatility index has no parent, currencies, base or tickers by return type."""

    id = serializers.CharField()
    name = serializers.CharField()
    family = serializers.CharField()
    parent_universe = serializers.CharField(source="parent", allow_null=True)
    methodology = MethodologySerializer()
    currencies = serializers.ListField(child=serializers.CharField(), allow_null=True)
    base_date = serializers.DateField(allow_null=True)
    base_value = serializers.FloatField(allow_null=True)
    launch_date = serializers.DateField(allow_null=True)
    tickers = serializers.DictField(child=serializers.DictField(child=serializers.CharField()), allow_null=True)


class IndexList(generics.GenericAPIView):  # type: ignore[type-arg]
    serializer_class = IndexSerializer

    @extend_schema(operation_id="indices_list", responses=IndexSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The catalogue; for a client, the indices they are entitled to."""
        user = signed_in(request)
        page = self.paginate_queryset([*visible_definitions(user), *visible_volatility(user)])
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class IndexDetail(APIView):
    @extend_schema(responses=IndexSerializer)
    def get(self, request: Request, index_id: str) -> Response:
        user = signed_in(request)
        volatility = next((each for each in visible_volatility(user) if each.id == index_id), None)
        return Response(IndexSerializer(volatility or visible_definition(user, index_id)).data)

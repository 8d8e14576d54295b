import pytest
from django.urls import path
from drf_spectacular.generators import SchemaGenerator
from rest_framework import mixins, serializers, viewsets
from rest_framework.test import APIRequestFactory, force_authenticate

from indexapp.accounts import services
from indexapp.accounts.models import User
from indexapp.core import versions
from indexapp.core.errors import StaleVersion
from indexapp.core.versions import Version, Versioned


def version_of(person):
    return Version(person, {"E-mail": person.email, "Roles": person.roles}, actions=("person.email", "person.roles"))


class PersonSerializer(serializers.ModelSerializer):
    class Meta:
        model, fields = User, ["email"]


class People(Versioned, mixins.RetrieveModelMixin, mixins.UpdateModelMixin, viewsets.GenericViewSet):
    queryset, serializer_class, version_of = User.objects.all(), PersonSerializer, staticmethod(version_of)


VIEW = People.as_view({"get": "retrieve", "patch": "partial_update"}, detail=True)


def call(person, method, body=None, **headers):
    request = getattr(APIRequestFactory(), method)("/", body, headers=headers)
    force_authenticate(request, person)
    return VIEW(request, pk=person.pk)


def test_a_stale_version_is_refused_with_each_change_and_who_made_the_last(analyst, admin):
    opened, old_copy = version_of(analyst).token, User.objects.get(pk=analyst.pk)
    services.set_email(None, analyst, "a@example.org")
    services.set_roles(admin, analyst, ["approver", "auditor"])
    services.issue_token(analyst, analyst)
    with pytest.raises(StaleVersion) as refusal, versions.unchanged(old_copy, version_of, opened):
        pytest.fail("The change went ahead.")
    assert (
        "E-mail was empty and is now “a@example.org”. Roles: approver and auditor added; analyst removed. "
        "The last change was by admin, at "
    ) in str(refusal.value)


def test_fields_that_came_went_or_are_long_are_named(analyst):
    opened = Version(analyst, {"Gone": "x", "Long": "a" * 200, "Same": "b" * 200, "Set": ["a", "b"]}).token
    with pytest.raises(StaleVersion, match=r"opened it\. New was added\. Long was changed\. Gone was removed\.$"):
        Version(analyst, {"New": "x", "Long": "a" * 201, "Same": "b" * 200, "Set": ["b", "a"]}).require(opened)


def test_a_form_shown_again_keeps_the_version_that_it_was_opened_on(analyst, rf):
    request, current = rf.post("/", {versions.FIELD: "old"}), version_of(analyst)
    assert 'value="old"' in versions.hidden_input(request, current)
    assert current.token in versions.hidden_input(request, current, renew=True)
    assert current.token in versions.hidden_input(rf.get("/"), current)


def test_the_api_refuses_a_stale_tag_and_gives_the_next_one(analyst):
    first = call(analyst, "get")["ETag"]
    saved = call(analyst, "patch", {"email": "one@example.org"}, If_Match=first)
    assert (saved.status_code, saved["ETag"]) == (200, call(analyst, "get")["ETag"])
    refused = call(analyst, "patch", {"email": "two@example.org"}, If_Match=first)
    assert (refused.status_code, User.objects.get().email) == (412, "one@example.org")
    assert "E-mail is now “one@example.org”." in refused.data["detail"]


@pytest.mark.parametrize(
    ("header", "status"), [(None, 200), ("*", 200), ("W/{}", 200), ('{}, "other"', 200), ('"other"', 412), ("", 412)]
)
def test_if_match_is_optional_and_read_as_http_has_it(analyst, header, status):
    headers = {} if header is None else {"If_Match": header.format(call(analyst, "get")["ETag"])}
    assert call(analyst, "patch", {"email": "one@example.org"}, **headers).status_code == status


def test_the_schema_names_the_headers(db):
    schema = SchemaGenerator(patterns=[path("people/<int:pk>/", VIEW)]).get_schema(public=True)
    (route,) = schema["paths"].values()
    assert "ETag" in route["get"]["responses"]["200"]["headers"]
    assert not next(each for each in route["patch"]["parameters"] if each["name"] == "If-Match").get("required")

import copy
import re
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.conf import settings
from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from rest_framework.decorators import api_view, parser_classes
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.response import Response

from indexapp import urls
from indexapp.accounts import services
from indexapp.accounts.models import Organisation, Token, User
from indexapp.celery import app
from indexapp.core.errors import Refused
from indexapp.core.models import AuditEvent, Submission
from indexapp.core.pages import reporting
from indexapp.distribution.models import AnnouncementDraft
from indexapp.rebalances.models import Rebalance
from tests.conftest import PASSWORD
from tests.core.forms import browser_of, opened, said

pytestmark = pytest.mark.urls(__name__)
in_view, second_is_waiting = threading.Event(), threading.Event()


def add(name):
    """Refused, after writing, while an organisation called Obstacle exists."""
    with transaction.atomic():
        made = Organisation.objects.create(name=f"{name} {Organisation.objects.count()}")
        if Organisation.objects.filter(name="Obstacle").exists():
            raise Refused("Something is in the way.")
    return made


def form_view(request):
    how = request.POST.get("how")
    if how == "slowly":
        in_view.set()
        assert second_is_waiting.wait(20)
    with reporting(request, "Added."):
        add(request.FILES["file"].read().decode() if request.FILES else "Fund")
    if how == "crash":
        raise RuntimeError
    if how == "in part":
        messages.error(request, "The rest was refused.")
    return HttpResponse("fragment") if "HX-Request" in request.headers else redirect("people")


@api_view(["POST"])
@parser_classes([JSONParser, MultiPartParser])
def call_view(request):
    name = request.FILES["file"].read().decode() if request.FILES else request.data["name"]
    return Response({"name": add(name).name}, status=201)


urlpatterns = [path("add/", form_view), path("api/add/", call_view), *urls.urlpatterns]


@pytest.fixture
def tab(admin):
    return browser_of(admin)


def time_passes(**length):
    gone = timedelta(**length)
    Submission.objects.update(expires_at=F("expires_at") - gone, outcome_expires_at=F("outcome_expires_at") - gone)


def secret_on(response):
    return re.search(r'user-select-all">([^<]+)<', response.text)[1]


def test_a_form_sent_twice_acts_once_and_says_so_but_a_fresh_page_acts_again(tab):
    form = opened(tab, "/people/")
    tab.post("/add/", form)
    first, notice = said(tab.post("/add/", form, follow=True))
    assert (first, Organisation.objects.count()) == ("Added.", 1)
    assert re.fullmatch(r"This was already sent at .* UTC, so it was not done again\.", notice)
    tab.post("/add/", opened(tab, "/people/"))
    assert Organisation.objects.count() == 2


def test_a_repeat_gets_the_messages_of_an_answer_that_never_arrived(tab):
    form = opened(tab, "/people/")
    tab.post("/add/", form)
    del tab.cookies["messages"]
    assert said(tab.post("/add/", form, follow=True))[0] == "Added."


@pytest.mark.django_db(transaction=True)
def test_a_repeat_that_arrives_meanwhile_waits_for_the_first_answer(tab):
    form, other = opened(tab, "/people/", how="slowly"), browser_of()
    other.cookies = copy.deepcopy(tab.cookies)

    def watch(execute, sql, *rest):
        result = execute(sql, *rest)
        if "pg_try_advisory_lock" in sql and in_view.is_set():
            second_is_waiting.set()
        return result

    def send(client):
        try:
            with connection.execute_wrapper(watch):
                return client.post("/add/", form)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(send, tab)
        assert in_view.wait(20)
        answers = pool.submit(send, other).result(), first.result()
    assert [(each.status_code, each["Location"]) for each in answers] == [(302, "/people/")] * 2
    assert Organisation.objects.count() == 1


def test_a_refused_form_can_be_sent_again_once_the_cause_has_gone(tab):
    form, obstacle = opened(tab, "/people/"), Organisation.objects.create(name="Obstacle")
    assert said(tab.post("/add/", form, follow=True)) == ["Something is in the way."]
    obstacle.delete()
    assert said(tab.post("/add/", form, follow=True)) == ["Added."]


@pytest.mark.parametrize(("how", "headers"), [("in part", {}), ("", {"HX-Request": "true"})])
def test_a_partial_refusal_and_htmx_may_repeat_but_not_by_a_double_click(tab, how, headers):
    form = opened(tab, "/people/", how=how)
    for _ in range(2):
        tab.post("/add/", form, headers=headers)
    assert Organisation.objects.count() == 1
    time_passes(seconds=6)
    tab.post("/add/", form, headers=headers)
    assert Organisation.objects.count() == 2


def test_a_change_whose_answer_was_lost_in_a_crash_is_not_made_again(tab):
    form, tab.raise_request_exception = opened(tab, "/people/", how="crash"), False
    assert [tab.post("/add/", form).status_code for _ in range(2)] == [500, 409]
    assert Organisation.objects.count() == 1


def test_an_upload_is_known_by_its_content(tab):
    form = opened(tab, "/people/")
    for content in (b"One", b"One", b"Two"):
        tab.post("/add/", form | {"file": SimpleUploadedFile("same.csv", content)})
    assert sorted(Organisation.objects.values_list("name", flat=True)) == ["One 0", "Two 1"]


def test_a_program_that_sends_the_cookie_as_its_token_acts_each_time(tab):
    tab.get("/people/")
    for _ in range(2):
        tab.post("/add/", {"csrfmiddlewaretoken": tab.cookies[settings.CSRF_COOKIE_NAME].value})
    assert Organisation.objects.count() == 2


def test_a_new_persons_password_survives_a_double_click_and_is_neither_readable_nor_kept(tab):
    form = opened(tab, "/people/add/", username="newcomer", roles="analyst")
    password, again = secret_on(tab.post("/people/add/", form)), tab.post("/people/add/", form)
    assert secret_on(again) == password and User.objects.get(username="newcomer").check_password(password)
    assert "was not done again" in again.text and "no-store" in again["Cache-Control"]
    stored = bytes(Submission.objects.get().outcome)
    assert password.encode() not in stored
    for start in range(64):
        with pytest.raises(zlib.error):
            zlib.decompress(stored[start:])
    time_passes(minutes=5)
    late = tab.post("/people/add/", form)
    assert (late.status_code, password in late.text) == (409, False)


@pytest.mark.parametrize("whose", ["analyst", "admin"])
def test_a_password_is_reset_once_whether_or_not_the_first_answer_arrived(tab, analyst, whose):
    person = User.objects.get(username=whose)
    form, before = opened(tab, "/people/"), copy.deepcopy(tab.cookies)
    shown = [secret_on(tab.post(f"/people/{person.pk}/reset/", form)) for _ in range(2)]
    tab.cookies = before
    shown.append(secret_on(tab.post(f"/people/{person.pk}/reset/", form)))
    person.refresh_from_db()
    assert len(set(shown)) == 1 and person.check_password(shown[0])
    assert tab.get("/password/").status_code == 200


def test_a_reload_issues_no_second_token_and_shows_none_after_signing_out(tab):
    form = opened(tab, "/tokens/", label="Loader", days=7)
    assert secret_on(tab.post("/tokens/", form)) == secret_on(tab.post("/tokens/", form))
    tab.post("/logout/", form)
    assert "idx_" not in tab.post("/tokens/", form, follow=True).text
    assert Token.objects.count() == 1


def test_a_double_click_signs_in_once_and_a_later_repeat_gets_no_session_from_it(analyst):
    tab = browser_of()
    form, before = opened(tab, "/login/", username="analyst", password=PASSWORD), copy.deepcopy(tab.cookies)
    sessions = []
    for seconds in (0, 6, 0):
        tab.cookies = copy.deepcopy(before)
        tab.post("/login/", form)
        assert tab.get("/tokens/").status_code == 200
        sessions.append(tab.cookies[settings.SESSION_COOKIE_NAME].value)
        time_passes(seconds=seconds)
    assert sessions[0] == sessions[1] != sessions[2]
    assert AuditEvent.objects.filter(action="person.signed_in").count() == 2


def test_old_answers_and_records_are_cleared_on_a_schedule(tab):
    clear = app.tasks[settings.CELERY_BEAT_SCHEDULE["clear-submissions"]["task"]].run
    tab.post("/tokens/", opened(tab, "/tokens/", label="Loader", days=7))
    clear()
    assert Submission.objects.get().outcome
    time_passes(minutes=5)
    clear()
    assert Submission.objects.get().outcome is None
    time_passes(days=14)
    clear()
    assert not Submission.objects.exists()


def call(client, name, key="a key"):
    return client.post("/api/add/", {"name": name}, headers={} if key is None else {"Idempotency-Key": key})


def test_a_key_gives_the_first_answer_for_a_day_and_only_for_the_same_request(api, analyst):
    first, again, different = (call(api(analyst), name) for name in ("Fund", "Fund", "Bank"))
    assert [(each.status_code, each.json()) for each in (first, again)] == [(201, {"name": "Fund 0"})] * 2
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"]) == (None, "true")
    assert (different.status_code, Organisation.objects.count()) == (422, 1)
    time_passes(hours=24)
    assert call(api(analyst), "Bank").json() == {"name": "Bank 1"}


def test_keys_are_optional_and_each_persons_own(api, analyst, approver):
    senders = ((analyst, "a key"), (approver, "a key"), (analyst, None), (analyst, None))
    assert [call(api(user), "Fund", key).json()["name"] for user, key in senders] == [f"Fund {n}" for n in range(4)]
    assert [call(api(analyst), "Fund", key).status_code for key in ("", "k" * 256)] == [400, 400]


def test_a_refused_call_does_not_use_its_key_up(api, analyst):
    client, obstacle = api(analyst), Organisation.objects.create(name="Obstacle")
    assert call(client, "Fund").status_code == 409
    obstacle.delete()
    assert call(client, "Fund").status_code == 201


def test_a_kept_answer_is_not_given_after_access_has_changed(api, analyst):
    client = api(analyst)
    call(client, "Fund")
    services.set_roles(None, analyst, ["client"])
    assert call(client, "Fund").status_code == 409
    services.revoke_tokens(None, analyst)
    assert (call(client, "Fund").status_code, Organisation.objects.count()) == (401, 1)


@pytest.mark.parametrize("by_session", [False, True])
def test_a_key_covers_an_uploaded_file(api, analyst, by_session):
    client, headers = browser_of(analyst), {"Idempotency-Key": "a key"}
    if by_session:
        headers["X-CSRFToken"] = opened(client, "/tokens/")["csrfmiddlewaretoken"]
    else:
        client, headers["Authorization"] = browser_of(), f"Bearer {services.issue_token(None, analyst)}"
    answers = [
        client.post("/api/add/", {"file": SimpleUploadedFile("same.csv", content)}, headers=headers)
        for content in (b"One", b"One", b"Two")
    ]
    assert [each.status_code for each in answers] == [201, 201, 422]
    assert Organisation.objects.get().name == "One 0"


def test_the_schema_offers_the_key_on_every_write_and_one_way_to_authorize(db, client):
    schema = client.get("/api/v1/schema/").json()
    for route in schema["paths"].values():
        for method, operation in route.items():
            names = [each["name"] for each in operation.get("parameters", [])]
            assert ("Idempotency-Key" in names) == (method != "get"), operation["operationId"]
    assert list(schema["components"]["securitySchemes"]) == ["token"]


def test_a_double_click_makes_one_draft_rebalance_and_one_announcement(desk, analyst):
    tab, dates = browser_of(analyst), {"reference_date": "2025-03-31", "effective_date": "2025-04-30"}
    sent = {
        Rebalance: ("/rebalances/new/?index=sp500-esg", {"form": "special", "reason": "A test", **dates}),
        AnnouncementDraft: ("/portal/drafts/new/", {"title": "A holiday", "text": "No files.", "indices": "sp500-esg"}),
    }
    for model, (address, entered) in sent.items():
        form = opened(tab, address, **entered)
        assert tab.post(address, form).url == tab.post(address, form).url
        assert model.objects.count() == 1

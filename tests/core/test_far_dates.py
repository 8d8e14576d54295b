from datetime import date

import pytest
from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template import engines
from django.urls import path
from django.utils import timezone
from rest_framework import serializers

from indexapp import urls
from indexapp.core import far_dates
from indexapp.core.fields import DateField
from indexapp.core.pages import cleaned, reporting
from tests.core.forms import hidden, said

pytestmark = pytest.mark.urls(__name__)


class Removal(forms.Form):
    prefix = "removal"

    day = DateField()
    reason = forms.CharField()


def on_its_page(request):
    form = Removal(request.POST or request.GET)
    if form.is_valid():
        return HttpResponse(f"Done for {form.cleaned_data['day']}")
    return HttpResponse(engines["django"].get_template("parts/form.html").render({"form": form}))


def in_a_dialog(request):
    with reporting(request):
        return HttpResponse(f"Done for {cleaned(Removal(request.POST))['day']}")
    return redirect("tokens")


urlpatterns = [path("page/", on_its_page), path("dialog/", in_a_dialog), *urls.urlpatterns]


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2026, 6, 15))


@pytest.mark.parametrize(
    ("day", "sentence"),
    [
        ("2028-06-14", ""),
        ("2028-06-15", "2028-06-15 is 2 years from now."),
        ("2062-06-15", "2062-06-15 is 36 years from now."),
        ("2207-01-02", "2207-01-02 is 180 years from now."),
        ("1986-06-16", ""),
        ("1986-06-15", "1986-06-15 is 40 years ago."),
        ("0026-06-15", "0026-06-15 is 2,000 years ago."),
    ],
)
def test_how_far_is_far(day, sentence):
    assert far_dates.distance(date.fromisoformat(day)) == sentence


@pytest.mark.parametrize("address", ["/page/", "/dialog/"])
def test_a_far_date_passes_only_when_that_very_date_is_confirmed(page, analyst, address):
    def send(day, confirmed=""):
        sent = {"removal-day": day, "removal-reason": "Fraud", "removal-day-confirmed": confirmed}
        return page(analyst).post(address, sent).text

    assert send("2026-06-19") == "Done for 2026-06-19"
    asked = send("2062-06-19")
    assert asked.count("2062-06-19 is 36 years from now.") == 1
    assert 'name="removal-day-confirmed" value="2062-06-19">' in asked
    assert "180 years from now" in send("2207-01-02", confirmed="2062-06-19")
    assert send("2062-06-19", confirmed="2062-06-19") == "Done for 2062-06-19"


def test_the_questions_own_page_keeps_the_rest_and_leaves_no_message_behind(page, analyst):
    session = page(analyst)
    asked = session.post("/dialog/", {"removal-day": "2062-06-19", "removal-reason": 'A "b" <c>'})
    assert hidden(asked)["removal-reason"] == 'A "b" <c>'
    assert said(session.get("/tokens/")) == []


def test_a_confirmation_outlasts_another_fields_error(page, analyst):
    sent = {"removal-day": "2062-06-19", "removal-day-confirmed": "2062-06-19"}
    assert 'value="2062-06-19" checked>' in page(analyst).post("/page/", sent).text


def test_a_date_that_only_chooses_what_to_show_draws_no_question(page, analyst):
    assert page(analyst).get("/page/?removal-day=2062-06-19&removal-reason=x").text == "Done for 2062-06-19"


def test_a_call_confirms_with_a_flag_that_the_view_never_sees():
    class Asked(far_dates.ConfirmsFarDates):
        date = serializers.DateField(source="day", default=None)

    def result(**data):
        checked = Asked(data=data)
        return checked.validated_data if checked.is_valid() else checked.errors

    assert (result(), result(date="2026-06-19")) == ({"day": None}, {"day": date(2026, 6, 19)})
    refusal = "2062-06-19 is 36 years from now. Correct it, or send confirm_far_dates as true."
    assert result(date="2062-06-19", confirm_far_dates=False) == {"date": [refusal]}
    assert result(date="2062-06-19") == result(date="2062-06-19", confirm_far_dates=True) == {"day": date(2062, 6, 19)}

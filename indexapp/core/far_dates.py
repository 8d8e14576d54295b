"""The question that an implausibly far date draws, such as 2062 typed for 2026.

A form needs only `fields.DateField`. `parts/form.html` shows the question with a box that confirms that very date;
where a page does not, `middleware` asks on a page of its own. A serializer for a write extends `ConfirmsFarDates`.
"""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS

from indexapp.core.refusals import previous_page

YEARS_AHEAD, YEARS_BACK = 2, 40
FLAG = "confirm_far_dates"


def distance(day: date, years_back: int = YEARS_BACK) -> str:
    """A sentence on how far away the date is; empty for an ordinary one."""
    today = timezone.localdate()
    first, last = sorted((today, day))
    years = last.year - first.year - ((last.month, last.day) < (first.month, first.day))
    if years < (YEARS_AHEAD if day > today else years_back):
        return ""
    return f"{day} is {years:,} year{'' if years == 1 else 's'} {'from now' if day > today else 'ago'}."


@dataclass
class Question:
    """About the date in the input `name`. The input `box` confirms it by repeating it."""

    name: str
    label: str
    day: date
    sentence: str
    confirmed: bool
    shown: bool = False

    @property
    def box(self) -> str:
        return box_of(self.name)


def box_of(name: str) -> str:
    return f"{name}-confirmed"


_reading: ContextVar[bool] = ContextVar("reading", default=False)
_asked: ContextVar[list[Question]] = ContextVar("asked")


def only_reading() -> bool:
    """A date in an address chooses what to show, and draws no question."""
    return _reading.get()


def ask(question: Question) -> None:
    _asked.get([]).append(question)


def middleware(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Puts a question that the view's answer leaves out, as that of a dialog does, on a page of its own."""

    def asking(request: HttpRequest) -> HttpResponseBase:
        asked: list[Question] = []
        reading, listening = _reading.set(request.method in SAFE_METHODS), _asked.set(asked)
        try:
            response = respond(request)
        finally:
            _reading.reset(reading)
            _asked.reset(listening)
        unseen = any(not question.shown and not question.confirmed for question in asked)
        # A page cannot send a file again.
        if not unseen or response.status_code >= 400 or request.FILES or "HX-Request" in request.headers:
            return response
        return _question_page(request, list({question.name: question for question in asked}.values()))

    return asking


def _question_page(request: HttpRequest, questions: list[Question]) -> HttpResponseBase:
    on_page = {"csrfmiddlewaretoken", *(name for each in questions for name in (each.name, each.box))}
    context = {
        "questions": questions,
        "others": [(name, value) for name, values in request.POST.lists() if name not in on_page for value in values],
        "back": previous_page(request),
        # The view's own refusal would say the same again.
        "messages": [
            message
            for message in messages.get_messages(request)
            if not any(each.sentence in str(message) for each in questions)
        ],
    }
    return render(request, "parts/far_date_page.html", context)


class ConfirmsFarDates(serializers.Serializer[Any]):
    # No docstring: the schema would show it for every serializer that extends this one.
    # A far date in any `DateField` is refused if the call sends the flag as false. `validated_data` leaves it out.
    # Without the flag it is taken, because programs that were written before the flag send such dates.

    confirm_far_dates = serializers.BooleanField(
        required=False,
        allow_null=True,
        write_only=True,
        help_text=f"If false, a date {YEARS_AHEAD} years or more ahead, or {YEARS_BACK} or more back, is refused.",
    )

    def dates(self, values: dict[str, Any]) -> dict[str, date]:
        """By field name. Override it for a date that comes as text."""
        return {
            name: values[str(field.source)]
            for name, field in self.fields.items()
            if isinstance(field, serializers.DateField) and values.get(str(field.source))
        }

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        confirmed = values.pop(FLAG, None) is not False
        far = {name: said for name, day in self.dates(values).items() if (said := distance(day))}
        if far and not confirmed:
            advice = f"Correct it, or send {FLAG} as true."
            raise serializers.ValidationError({name: [f"{said} {advice}"] for name, said in far.items()})
        return values

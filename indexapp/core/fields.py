from datetime import date
from typing import Any

from django import forms

from indexapp.core import far_dates


class DateField(forms.DateField):
    """The browser's own date picker. Only YYYY-MM-DD is read, so day and month cannot change places.

    An implausibly far date is valid only once the person has confirmed it. Lower `years_back` where old dates are rare.
    """

    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]

    def __init__(self, *, years_back: int = far_dates.YEARS_BACK, **options: Any) -> None:
        super().__init__(**options)
        self.years_back = years_back
        self._bound: forms.BoundField | None = None
        self._question: far_dates.Question | None = None

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        # Each form has its own copy of the field, and binds it before cleaning it.
        self._bound = super().get_bound_field(form, field_name)
        return self._bound

    def clean(self, value: Any) -> date | None:
        day: date | None = super().clean(value)
        sentence = far_dates.distance(day, self.years_back) if day and not far_dates.only_reading() else ""
        if day and sentence and (bound := self._bound) is not None:
            confirmed = bound.form.data.get(far_dates.box_of(bound.html_name)) == day.isoformat()
            self._question = far_dates.Question(bound.html_name, str(bound.label), day, sentence, confirmed)
            far_dates.ask(self._question)
            if not confirmed:
                raise forms.ValidationError(f"{sentence} Correct it, or confirm that you mean it.", code="far")
        return day

    def show_question(self) -> far_dates.Question | None:
        """For the template that puts it."""
        if self._question:
            self._question.shown = True
        return self._question

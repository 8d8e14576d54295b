from typing import Any

from django import forms

from indexapp.core.fields import DateField
from indexapp.indices.performance import RETURN_TITLES
from methodologies import Definition


class ViewForm(forms.Form):
    """How the history is shown. It is kept in the URL."""

    returns = forms.ChoiceField(label="Return type", choices=RETURN_TITLES, required=False)
    currency = forms.ChoiceField(required=False)
    years = forms.ChoiceField(
        label="Period", choices={"": "Whole history", "1": "1 year", "3": "3 years", "5": "5 years"}, required=False
    )
    date = DateField(required=False)
    at = forms.ChoiceField(
        label="Moment", choices={"close": "At the close", "open": "At the next open"}, required=False
    )

    def __init__(self, data: Any, definition: Definition) -> None:
        super().__init__(data, auto_id=False)
        self.fields["currency"].choices = [(each, each) for each in definition.currencies]  # type: ignore[attr-defined]
        for name, field in self.fields.items():
            field.widget.attrs |= {"aria-label": self[name].label, "data-submits": not isinstance(field, DateField)}


class BacktestForm(forms.Form):
    first = DateField(
        label="From",
        required=False,
        help_text="It starts at the next reconstitution or base date. Empty: as early as the data allows.",
    )
    last = DateField(label="To", required=False, help_text="Empty: the last day with prices.")
    backward_assumption = forms.BooleanField(
        label="Use the backward data assumption",
        required=False,
        initial=True,
        help_text="Where the methodology says so, a company's first ESG records stand in for the years before them.",
    )


class ReviewForm(forms.Form):
    methodology = forms.ChoiceField()
    day = DateField(label="Held on")
    conclusion = forms.CharField(max_length=4000, widget=forms.Textarea({"rows": 3}))

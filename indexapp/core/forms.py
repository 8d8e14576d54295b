"""Forms that several apps share."""

from django import forms

from indexapp.core.fields import DateField


class CorrectionForm(forms.Form):
    decision = forms.ChoiceField(choices={"restate": "Restate", "decline": "Decline"})
    reason = forms.CharField()


class DayForm(forms.Form):
    """The day that a page is asked to show."""

    date = DateField(required=False)

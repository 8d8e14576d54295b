"""Forms that several apps share."""

from django import forms


class CorrectionForm(forms.Form):
    decision = forms.ChoiceField(choices={"restate": "Restate", "decline": "Decline"})
    reason = forms.CharField()

from django import forms

from indexapp.controversies.models import Category, Ruling
from indexapp.core.fields import DateField
from methodologies.phrases import listing


class CaseForm(forms.Form):
    company = forms.CharField(
        widget=forms.TextInput({"list": "companies", "autocomplete": "off"}), help_text="Its id, ISIN, ticker or name."
    )
    category = forms.ChoiceField(choices=Category.choices)
    evidence = forms.CharField(widget=forms.Textarea({"rows": 6}), help_text="What happened, and the sources.")
    raised_on = DateField(required=False, help_text="Today if empty.")


class UploadForm(forms.Form):
    file = forms.FileField(
        help_text="CSV or XLSX with the columns company_id, category and evidence, and perhaps date. "
        f"A category is {listing(Category.values, 'or')}."
    )


class ProposalForm(forms.Form):
    """The indices are ticked in the table above it."""

    outcome = forms.ChoiceField(label="Decision", choices=Ruling.Outcome.choices, widget=forms.RadioSelect)
    day = DateField(label="Date", help_text="A removal takes effect after this day's close.")
    price = forms.FloatField(
        required=False, min_value=0, help_text="Only for a company that cannot be sold at its close."
    )
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}), help_text="For the committee; clients do not see it.")


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices={"approve": "Approve", "reject": "Reject"})
    comment = forms.CharField(required=False)

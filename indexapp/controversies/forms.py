from django import forms

from indexapp.controversies.models import Category, Ruling
from indexapp.core.fields import DateField
from indexapp.signing.proposal import digest_of
from methodologies.host import listing

MOST_PRICE = 1e15


class CaseForm(forms.Form):
    company = forms.CharField(
        widget=forms.TextInput({"list": "companies", "autocomplete": "off"}), help_text="Its id, ISIN, ticker or name."
    )
    category = forms.ChoiceField(choices=Category.choices)
    evidence = forms.CharField(widget=forms.Textarea({"rows": 6}), help_text="What happened, and the sources.")
    raised_on = DateField(label="Raised on", required=False, help_text="Today if empty.")


class UploadForm(forms.Form):
    file = forms.FileField(
        help_text="CSV or XLSX with the columns company_id, category and evidence, and perhaps date. "
        f"A category is {listing(Category.values, 'or')}."
    )
    allow_far_dates = forms.BooleanField(required=False, label="It has dates that are years away, and I mean them")


class PricedForm(forms.Form):
    """A form with a `price`, which is questioned when it is far from the last close."""

    def confirms_price(self, question: str) -> bool:
        """If not, the form now asks. Its box confirms that very question, so another price or index is asked anew."""
        if not question:
            return True
        mark = digest_of(question)
        self.price_question = {"text": question, "mark": mark, "confirmed": self.data.get("price_confirmed") == mark}
        return bool(self.price_question["confirmed"])


class ProposalForm(PricedForm):
    """The indices are ticked in the table above it."""

    outcome = forms.ChoiceField(label="Decision", choices=Ruling.Outcome.choices, widget=forms.RadioSelect)
    day = DateField(label="Date", help_text="A removal takes effect after this day's close.")
    price = forms.FloatField(
        required=False,
        min_value=0,
        max_value=MOST_PRICE,
        help_text="Only for a company that cannot be sold at its close. It is in the security's own currency.",
    )
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}), help_text="For the committee; clients do not see it.")


class PriceForm(PricedForm):
    """The removals are ticked above it."""

    price = forms.FloatField(
        label="Correct price",
        required=False,
        min_value=0,
        max_value=MOST_PRICE,
        help_text="In the security's own currency. Leave it empty for the company to leave at its close.",
    )
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}), help_text="For the committee; clients do not see it.")


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices={each: each for each in ("approve", "reject", "withdraw", "recalculate")})
    comment = forms.CharField(required=False)

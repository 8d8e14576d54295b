"""The changes of identity that a security's page offers."""

from typing import Any, ClassVar

from django import forms
from django.http import QueryDict
from stdnum import cusip, isin
from stdnum.gb import sedol

from indexapp.core.errors import InvalidInput
from indexapp.core.fields import DateField
from indexapp.marketdata.models.securities import Security
from indexapp.quality.identities import find_security
from methodologies.host import DATASETS

_GICS = next(column for column in DATASETS["securities"].columns if column.name == "gics")
_FINDS = "Its id, ISIN, CUSIP, SEDOL, ticker or name."


class ChangeForm(forms.Form):
    """`title` and `terms` are those of `previews.change_identity`."""

    kind: ClassVar[str]
    heading: ClassVar[str]
    purpose: ClassVar[str]

    def __init__(self, data: QueryDict | None, line: dict[str, Any]) -> None:
        super().__init__(data if data and data.get("kind") == self.kind else None, auto_id=f"{self.kind}_%s")
        self.line, self.named = line, f"{line['name']} ({line['ticker']})"
        self.fields["reason"] = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 2}))

    def title(self) -> str:
        raise NotImplementedError

    def terms(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if name != "reason"}
        return {"security_id": self.line["security_id"], **given}


class _WithOther(ChangeForm):
    def clean_other_id(self) -> str:
        try:
            other: Security = find_security(self.cleaned_data["other_id"], self.line["security_id"])
        except InvalidInput as error:
            raise forms.ValidationError(str(error)) from None
        self.other = f"{other.name} ({other.ticker})"
        return other.security_id


class JoinCompanyForm(_WithOther):
    kind, heading = "join_company", "Join another company"
    purpose = "This line is a share class, preferred or receipt of another line's company. It keeps its own prices."
    other_id = forms.CharField(label="A line of that company", help_text=_FINDS, max_length=200)

    def title(self) -> str:
        return f"Join {self.named} to the company of {self.other}"


class JoinSecuritiesForm(_WithOther):
    kind, heading = "join_securities", "Join with a duplicate"
    purpose = (
        "Another security is really this one, as after a change of ticker. This one stays, and takes the other's rows. "
        "If an index holds one of the two, start from that one."
    )
    other_id = forms.CharField(label="The duplicate", help_text=_FINDS, max_length=200)

    def title(self) -> str:
        return f"Join {self.other} into {self.named}"


class SplitCompanyForm(ChangeForm):
    kind, heading = "split_company", "Split from its company"
    purpose = "This line does not belong with its company's other lines. It becomes a company of its own."
    copy = forms.BooleanField(label="Give it a copy of the company's data, such as ESG scores", required=False)

    def title(self) -> str:
        return f"Split {self.named} from its company"


class SplitSecurityForm(ChangeForm):
    kind, heading = "split_security", "Split at a date"
    purpose = "Its ticker passed from one company to another. The rows on one side of that day become a new security."
    day = DateField(label="First day of the later security")
    side = forms.ChoiceField(
        label="The new security is",
        choices={"from": "The later one", "before": "The earlier one"},
        help_text="The other keeps this id, name and codes. Published rebalances go by the id.",
    )
    name = forms.CharField(label="Name of the new security", max_length=200)
    isin = forms.CharField(label="Its ISIN", required=False)
    cusip = forms.CharField(label="Its CUSIP", required=False)
    sedol = forms.CharField(label="Its SEDOL", required=False)
    gics = forms.RegexField(
        f"^(?:{_GICS.pattern})$",
        label="Its GICS code",
        required=False,
        strip=True,
        help_text="Left blank, it is the same.",
        error_messages={"invalid": f"Give {_GICS.looks_like}."},
    )
    delisted = forms.BooleanField(label="The earlier security is delisted by that day", required=False, initial=True)

    def clean(self) -> None:
        for name, standard in (("isin", isin), ("cusip", cusip), ("sedol", sedol)):
            if (code := self.cleaned_data.get(name)) and standard.is_valid(code):
                self.cleaned_data[name] = standard.compact(code)
            elif code:
                self.add_error(name, f"This is no {name.upper()}: its length or its check digit is wrong.")

    def title(self) -> str:
        given = self.cleaned_data
        return f"Split {self.named}: {given['side']} {given['day']} it is {given['name']}"

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"day": self.cleaned_data["day"].isoformat()}


class ForgetForm(ChangeForm):
    kind, heading = "forget", "Forget a match"
    purpose = "Later files that name the identifier are matched afresh."

    def __init__(self, data: QueryDict | None, line: dict[str, Any], identifiers: list[str]) -> None:
        super().__init__(data, line)
        self.fields["identifier"] = forms.ChoiceField(label="The match", choices={each: each for each in identifiers})

    def title(self) -> str:
        return f"Forget that {self.cleaned_data['identifier']} is {self.named}"

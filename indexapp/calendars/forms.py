import re
from datetime import date

import exchange_calendars
from django import forms

from indexapp.core.fields import DateField
from indexapp.core.names import exchange_name

_MOST_DAYS = 100


def _exchanges() -> list[tuple[str, str]]:
    names = exchange_calendars.get_calendar_names(include_aliases=False)
    mics = sorted((name for name in names if re.fullmatch("[A-Z]{4}", name)), key=exchange_name)
    return [
        ("", "Choose one"),
        *((mic, mic if exchange_name(mic) == mic else f"{exchange_name(mic)} ({mic})") for mic in mics),
    ]


class ClosureForm(forms.Form):
    exchange = forms.ChoiceField(choices=_exchanges, help_text="Nasdaq and the other US markets keep New York's days.")
    state = forms.ChoiceField(
        label="Change",
        choices={"closed": "It is shut", "open": "It is open after all"},
        widget=forms.RadioSelect,
        initial="closed",
    )
    days = forms.CharField(widget=forms.Textarea({"rows": 3}), help_text="As YYYY-MM-DD, one on each line.")
    complete_until = DateField(
        label="These are all its holidays up to (optional)",
        required=False,
        help_text="For a calendar that is about to end. It then runs to this day.",
    )
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}))

    def clean_days(self) -> list[date]:
        texts = re.findall(r"[^\s,;]+", self.cleaned_data["days"])
        if len(texts) > _MOST_DAYS:
            raise forms.ValidationError(f"Give at most {_MOST_DAYS} days at once.")
        return list(map(_day, texts))


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise forms.ValidationError(f"“{text[:30]}” is not a date written as YYYY-MM-DD.") from None

from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from indexapp.core.fields import DateField
from indexapp.core.tables import cells
from indexapp.indices.catalogue import definition_of
from indexapp.indices.schedule import events_between
from indexapp.marketdata.snapshots import price_span
from indexapp.rebalances.exception_terms import relaxable
from indexapp.rebalances.inputs import DATES
from indexapp.rebalances.models import CommitteeException, Rebalance
from indexapp.rebalances.published import last_published
from methodologies import Definition, Event


class ScheduledForm(forms.Form):
    """Offers the events from the start of the prices to a year from now, with the next one to prepare chosen."""

    effective_date = DateField(label="Event", widget=forms.Select)

    def __init__(self, data: Any, definition: Definition) -> None:
        today = timezone.localdate()
        first, last = price_span() or (today, today)
        events = events_between(definition, max(first, today - timedelta(365 * 30)), today + timedelta(365))
        super().__init__(data, initial={"effective_date": _next_to_prepare(definition, events, last)})
        self.fields["effective_date"].widget.choices = [
            (str(event.effective_date), _label(event, last)) for event in reversed(events)
        ]


def _label(event: Event, last_price: date) -> str:
    waiting = ", prices not in yet" if event.price_date > last_price else ""
    return f"{event.effective_date}: {event.kind.label} (reference date {event.reference_date}{waiting})"


def _next_to_prepare(definition: Definition, events: list[Event], last_price: date) -> date | None:
    if latest := last_published().get(definition.id):
        return next((event.effective_date for event in events if event.effective_date > latest), None)
    starts = [event for event in events if event.kind.adds]
    chosen = [event for event in starts if event.price_date <= last_price][-1:] or starts[:1]
    return chosen[0].effective_date if chosen else None


class SpecialForm(forms.Form):
    reference_date = DateField(help_text="Screens, ranks and prices use this day.")
    effective_date = DateField(help_text="Changes apply after this day's close.")
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}), help_text="For the committee; clients do not see it.")


class DecisionForm(forms.Form):
    """What every step's button or dialog sends."""

    result_hash = forms.CharField(required=False)
    comment = forms.CharField(required=False)
    accept_new_data = forms.BooleanField(required=False)
    checked_inputs = forms.CharField(required=False)


class RequiredRemovalForm(forms.Form):
    index_id = forms.CharField()
    effective_date = DateField()


class ExceptionForm(forms.Form):
    """One for each kind of exception, with the fields that the kind needs."""

    subject = forms.CharField()
    value = forms.CharField()
    reason = forms.CharField(
        widget=forms.Textarea({"rows": 2}), help_text="For the committee; clients are told only what it does."
    )

    def __init__(self, data: Any, kind: str, rebalance: Rebalance, subject: str = "") -> None:
        super().__init__(data, initial={"subject": subject})
        if kind == CommitteeException.Kind.RELAX:
            choices = relaxable(definition_of(rebalance.index_id), rebalance.event)
            self.fields["subject"] = forms.ChoiceField(label="Parameter", choices=choices)
            self.fields["value"].label = "New value"
        elif kind == CommitteeException.Kind.MOVE:
            choices = {name: f"{cells.words(name)}: {getattr(rebalance, name)}" for name in reversed(DATES)}
            self.fields["subject"] = forms.ChoiceField(label="Date to move", choices=choices)
            self.fields["value"] = DateField(label="New date")
        else:
            self.fields["subject"] = forms.CharField(label="Security", help_text="Its id, ticker or name.")
            del self.fields["value"]


class CommentForm(forms.Form):
    text = forms.CharField(label="Comment", widget=forms.Textarea({"rows": 2}))

"""The short forms of "New index". Each covers the usual case; a rule's own generated form covers the rest."""

from calendar import month_name
from datetime import date, timedelta
from typing import Any, ClassVar

import exchange_calendars
from django import forms
from django.utils import timezone

from indexapp.core.errors import InvalidInput
from indexapp.core.fields import DateField
from indexapp.core.names import exchange_name, universe_name
from indexapp.indices.catalogue import all_definitions
from indexapp.marketdata.models import FACTS
from indexapp.marketdata.snapshots import current_files, loaded_universes, price_span
from indexapp.whatifs import building, drafts, own_data, proposals
from indexapp.whatifs.wording import choice_name
from methodologies import Definition
from methodologies.host import INVOLVEMENT_CATEGORIES, REGIONS, WEEKDAYS, Stage, components_of

Choices = list[tuple[str, str]]
_DAYS = ("third_friday", "last_business_day", "wednesday_before_second_friday")
_LABEL_KINDS = ("label", "designation_label", "gics_clusters", "tilting_groups", "judgement")


def by_name(choices: Any) -> Choices:
    return sorted(choices, key=lambda choice: choice[1].casefold())


def usual_start() -> date:
    """A day that leaves about a year of prices to back-test on."""
    first, last = price_span() or (timezone.localdate(),) * 2
    return max(first, (last - timedelta(400)).replace(day=1))


def _measures(draft: Definition) -> Choices:
    measures = (rule for rule in building.rules_of(draft) if rule.stage is Stage.MEASURE)
    return [(rule.id, rule.title) for rule in measures if rule.kind not in _LABEL_KINDS]


class StepForm(forms.Form):
    """`change` makes the edit. A form that `adds` a rule starts folded, and its step stays open after it."""

    title: ClassVar[str]
    verb: ClassVar[str] = "Save and continue"
    adds: ClassVar[bool] = False

    def __init__(self, draft: Definition, *sent: Any) -> None:
        super().__init__(*sent)
        self.prepare(draft)

    @classmethod
    def fits(cls, draft: Definition) -> bool:
        """Whether the form can say what these rules do."""
        return True

    def prepare(self, draft: Definition) -> None:
        """Sets the choices and the present values."""

    def offer(self, **choices: Choices) -> None:
        for name, each in choices.items():
            field = self.fields[name]
            assert isinstance(field, forms.ChoiceField)
            field.choices = each

    def change(self, draft: Definition) -> Definition:
        raise NotImplementedError


class UniverseForm(StepForm):
    prefix, title = "universe", "Where the securities come from"

    universe = forms.ChoiceField(label="Parent list", required=False, help_text="Any list that is imported.")
    indices = forms.MultipleChoiceField(
        label="Or combine indices",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Tick some to make a composite. Their constituents then take the place of the parent list.",
    )
    calendar = forms.ChoiceField(help_text="The index has a level on each business day of this calendar.")
    currencies = forms.RegexField(
        r"^[A-Za-z]{3}([, ]+[A-Za-z]{3})*$",
        help_text="Weights are calculated in the first.",
        error_messages={"invalid": "Give three-letter codes with commas between them, such as USD, EUR."},
    )

    def prepare(self, draft: Definition) -> None:
        present = getattr(building.rules_of(draft)[0], "universe", "")
        lists = by_name((each, universe_name(each)) for each in {*loaded_universes(), present} - {""})
        calendars = {*exchange_calendars.get_calendar_names(include_aliases=False), *REGIONS, WEEKDAYS, draft.calendar}
        own_first = sorted(all_definitions(), key=lambda each: (each.family != "own", each.name.casefold()))
        self.offer(
            universe=lists if present else [("", "None"), *lists],
            indices=[(each.id, each.name) for each in own_first],
            calendar=by_name((each, exchange_name(each)) for each in calendars),
        )
        self.initial = {"universe": present, "indices": list(components_of(draft)), "calendar": draft.calendar}
        self.initial["currencies"] = ", ".join(draft.currencies)

    def change(self, draft: Definition) -> Definition:
        asked = self.cleaned_data
        currencies = asked["currencies"].upper().replace(",", " ").split()
        optional = [each for each in draft.optional_currencies or () if each in currencies[1:]]
        settings = {"calendar": asked["calendar"], "currencies": currencies, "optional_currencies": optional or None}
        if not {"universe", "indices"}.intersection(self.changed_data):
            return drafts.with_settings(draft, settings)
        if not asked["universe"] and not asked["indices"]:
            raise InvalidInput("Choose a parent list, or tick the indices to combine.")
        return building.with_universe(draft, asked["universe"], asked["indices"], **settings)


class ActivitiesForm(StepForm):
    prefix, title, verb, adds = "activities", "Exclude business activities", "Add the screen", True

    categories = forms.MultipleChoiceField(
        label="Activities",
        choices=by_name(INVOLVEMENT_CATEGORIES.items()),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one activity."},
    )
    above = forms.FloatField(
        label="Revenue above (%)", min_value=0, max_value=100, initial=0, help_text="With 0, any revenue excludes."
    )
    provider = forms.ChoiceField(label="Research from", help_text="A company that it does not cover is out too.")

    def prepare(self, draft: Definition) -> None:
        rows = FACTS["involvement"]._default_manager.filter(file__in=current_files()).exclude(provider="")
        names = list(rows.order_by("provider").values_list("provider", flat=True).distinct()) or ["S&P Global"]
        self.offer(provider=[(each, each) for each in names])
        self.initial = {"provider": "S&P Global"}

    def change(self, draft: Definition) -> Definition:
        return building.without_activities(draft, **self.cleaned_data)


class OwnDataForm(StepForm):
    """Adds the rule that reads a list or score. The view then uploads the `content`, if there is any."""

    own: ClassVar[str]
    adds = True

    name = forms.CharField(max_length=80, required=False, help_text="Clients read this in the methodology.")
    file = forms.FileField(label="Spreadsheet", required=False)
    since = DateField(
        label="Applies from",
        help_text="For rows with no date of their own. A back-test uses them from this day, even if nobody knew them "
        "then.",
    )
    imported = forms.ChoiceField(label="Or use one that is already imported", required=False)

    def prepare(self, draft: Definition) -> None:
        self.names = own_data.imported_names(self.own)
        self.offer(imported=[("", "None"), *((each, each.replace("_", " ")) for each in self.names)])
        self.initial = {"since": usual_start()}
        if not self.names:
            del self.fields["imported"]

    def clean(self) -> None:
        asked = self.cleaned_data
        sources = [name for name in ("file", "pasted", "imported") if asked.get(name)]
        if len(sources) > 1:
            self.add_error(sources[-1], f"Give the {self.own} in one way only. Clear this, or the other.")
        elif sources == ["imported"]:
            asked["name"] = asked["imported"]
        elif not sources:
            self.add_error("file", "Choose a file, or paste the list." if "pasted" in asked else "Choose a file.")
        elif not asked.get("name"):
            self.add_error("name", f"Give the {self.own} a name.")
        elif asked["name"] in self.names:
            # Its rows would join that one's, and so change every index that reads it.
            self.add_error("name", f"A {self.own} of this name is imported already. Use it below, or change the name.")

    def content(self) -> tuple[str, Any] | None:
        """The name and content of the file to upload."""
        if file := self.cleaned_data["file"]:
            return file.name, file.file
        pasted = self.cleaned_data.get("pasted")
        return ("Pasted list.csv", own_data.pasted_list(pasted)) if pasted else None


class ListForm(OwnDataForm):
    prefix, title, verb, own = "list", "Exclude or keep a list of companies", "Add the list", "list"
    field_order = ["name", "keep", "file", "pasted"]

    keep = forms.ChoiceField(label="Its companies are", choices=[("no", "Left out"), ("yes", "The only ones kept")])
    pasted = forms.CharField(
        label="Or paste the list",
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text="Names, tickers or ISINs, one on each line. You are asked about any that finds no company.",
    )

    def change(self, draft: Definition) -> Definition:
        return building.with_list(draft, self.cleaned_data["name"], keep=self.cleaned_data["keep"] == "yes")


class ScoreForm(OwnDataForm):
    prefix, title, verb, own = "score", "Bring your own score", "Add the score", "score"

    def prepare(self, draft: Definition) -> None:
        super().prepare(draft)
        self.fields[
            "file"
        ].help_text = "Under a row of headers: a column of names, tickers or ISINs, and one of scores."

    def change(self, draft: Definition) -> Definition:
        return building.with_score(draft, self.cleaned_data["name"])


class SelectionForm(StepForm):
    prefix, title = "selection", "Take the best by rank"

    rank_by = forms.ChoiceField(label="Rank by")
    best = forms.ChoiceField(label="Take the", choices=[("highest", "Highest"), ("lowest", "Lowest")])
    count = forms.IntegerField(
        label="Number of constituents", min_value=1, required=False, help_text="Empty: every eligible security."
    )

    @classmethod
    def fits(cls, draft: Definition) -> bool:
        rules: list[Any] = [rule for rule in building.rules_of(draft) if rule.stage is Stage.SELECTION]
        simple = all(rule.kind == "ranked" and len(rule.rank_by) == 1 and rule.count for rule in rules)
        return simple and len(rules) < 2 and bool(_measures(draft))

    def prepare(self, draft: Definition) -> None:
        self.offer(rank_by=(measures := _measures(draft)))
        self.initial = {"rank_by": measures[-1][0]}
        if rule := building.first_of(draft, "ranked"):
            self.initial = {"rank_by": rule.rank_by[0], "best": rule.best, "count": rule.count}

    def change(self, draft: Definition) -> Definition:
        return building.with_selection(draft, **self.cleaned_data)


class WeightsForm(StepForm):
    prefix, title = "weights", "Weight the constituents"

    by = forms.ChoiceField(label="Weight by")
    cap_pct = forms.FloatField(
        label="Cap on each security (%)",
        min_value=0.01,
        max_value=100,
        required=False,
        help_text="5 means 5%. What is over the cap is shared among the others. Empty: no cap.",
    )

    @classmethod
    def fits(cls, draft: Definition) -> bool:
        rule = building.first_of(draft, "proportional", "equal_weights")
        limits = [each for each in building.rules_of(draft) if each.kind.startswith("limits")]
        return rule is not None and len(getattr(rule, "by", ())) < 2 and [x.kind for x in limits] in ([], ["limits"])

    def prepare(self, draft: Definition) -> None:
        self.offer(by=[*_measures(draft), (building.EQUALLY, "Equal weights")])
        rule, limits = building.first_of(draft, "proportional", "equal_weights"), building.first_of(draft, "limits")
        cap = limits and limits.stock_cap_pct
        self.initial = {"by": getattr(rule, "by", [building.EQUALLY])[0], "cap_pct": cap and _whole(cap)}

    def change(self, draft: Definition) -> Definition:
        return building.with_weights(draft, **self.cleaned_data)


class ScheduleForm(StepForm):
    prefix, title = "schedule", "When the index is rebalanced"

    months = forms.TypedMultipleChoiceField(
        coerce=int,
        choices=list(enumerate(month_name))[1:],
        widget=forms.CheckboxSelectMultiple,
        help_text="March, June, September and December make it quarterly.",
        error_messages={"required": "Tick at least one month."},
    )
    day = forms.ChoiceField(label="After the close of", choices=[(each, choice_name("", each)) for each in _DAYS])

    @classmethod
    def fits(cls, draft: Definition) -> bool:
        return building.main_entry(draft) is not None

    def prepare(self, draft: Definition) -> None:
        entry = building.main_entry(draft)
        assert entry is not None and entry.effective is not None
        self.initial = {"months": list(entry.months), "day": entry.effective.day}

    def change(self, draft: Definition) -> Definition:
        return building.with_schedule(draft, **self.cleaned_data)


class IdentityForm(StepForm):
    prefix, title, verb = "identity", "What it is called, and where its level starts", "Save and review"

    name = forms.CharField(max_length=200)
    index_id = forms.RegexField(
        r"^[a-z0-9]+(-[a-z0-9]+)*$",
        label="Short name in files and addresses",
        max_length=60,
        help_text="It never changes once the index is approved.",
        error_messages={"invalid": "Use lower-case words joined by hyphens, such as house-select-100."},
    )
    base_date = DateField(help_text="The day on which the level is the base value.")
    base_value = forms.FloatField(min_value=0.01)

    def prepare(self, draft: Definition) -> None:
        self.initial = {"name": draft.name, "index_id": draft.id, "base_date": draft.base_date}
        self.initial["base_value"] = _whole(draft.base_value)

    def change(self, draft: Definition) -> Definition:
        asked = self.cleaned_data
        settings = {"base_date": str(asked["base_date"]), "base_value": asked["base_value"]}
        return proposals.renamed(drafts.with_settings(draft, settings), asked["index_id"], asked["name"])


def _whole(value: float) -> float:
    """Shown as 5, not 5.0."""
    return int(value) if value == int(value) else value


FORMS: dict[str, tuple[type[StepForm], ...]] = {
    "universe": (UniverseForm,),
    "screens": (ActivitiesForm, ListForm),
    "selection": (ScoreForm, SelectionForm),
    "weights": (WeightsForm,),
    "schedule": (ScheduleForm,),
    "identity": (IdentityForm,),
}

"""The generated forms: one rule, one schedule entry, or the settings."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import exchange_calendars
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from pydantic import TypeAdapter

from indexapp.accounts.access import role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core import far_dates, versions
from indexapp.core.errors import InvalidInput, Refused, StaleVersion
from indexapp.core.pages import reporting
from indexapp.marketdata.snapshots import loaded_universes
from indexapp.whatifs import building, drafts, guide
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.parameters import ParameterForm
from indexapp.whatifs.services.editing import edit
from indexapp.whatifs.versions import version_of, version_of_item, version_of_settings
from indexapp.whatifs.views.frame import as_opened
from indexapp.whatifs.wording import Wording, choice_name, title_of
from methodologies import Definition, MethodologyError
from methodologies.host import REGIONS, WEEKDAYS, Rule, ScheduleEntry, Stage, rule_kinds

analyst_only = role_required(Role.ANALYST)
_WORDING = ("id", "title", "section", "assumption")
_STAGES = {
    Stage.UNIVERSE: "Where the securities come from. A new one takes the place of the present one.",
    Stage.MEASURE: "A number or label for each security, which later rules read.",
    Stage.SCREEN: "Which securities are eligible.",
    Stage.SELECTION: "Which of the eligible securities are taken.",
    Stage.WEIGHTING: "How much of each is held.",
}


@analyst_only
def kinds(request: HttpRequest, pk: int) -> HttpResponse:
    others = sorted((guide.entry_of(name) for name in rule_kinds() if name not in guide.COMMON), key=lambda x: x.title)
    stages = [
        (stage.value, about, [each for each in others if rule_kinds()[each.kind].stage is stage])
        for stage, about in _STAGES.items()
    ]
    context = {"whatif": get_object_or_404(WhatIf, pk=pk), "common": map(guide.entry_of, guide.COMMON)}
    return render(request, "whatifs/kinds.html", context | {"stages": stages})


@analyst_only
def change_item(request: HttpRequest, pk: int, item_id: str) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    try:
        item = drafts.item_of(whatif.definition, item_id)
    except InvalidInput as error:
        if "save" in request.POST and versions.sent(request):
            messages.error(request, "Nothing was saved, because this was removed after you opened it. See the history.")
            return redirect(whatif)
        raise Http404(str(error)) from None
    form = ParameterForm(type(item), item.model_dump(mode="json"), request.POST or None)
    form.root.children.remove(form.field("id"))
    rules = whatif.definition.versions[-1].rules
    earlier = rules[: rules.index(item)] if isinstance(item, Rule) else rules
    context = {"heading": title_of(item), "was": item}
    describe = partial(version_of_item, item_id=item.id)
    return _item_page(request, whatif, form, earlier, drafts.replaced, describe, context, id=item.id)


@analyst_only
def add_item(request: HttpRequest, pk: int, kind: str = "") -> HttpResponse:
    """With no kind, a schedule entry."""
    whatif = get_object_or_404(WhatIf, pk=pk)
    if kind and kind not in rule_kinds():
        raise Http404(f"There is no kind of rule {kind!r}.")
    rules, after = whatif.definition.versions[-1].rules, ""
    initial = {} if whatif.is_new_index else {"section": "Index committee"}
    if kind:
        initial |= {"id": building.free_id(whatif.definition, kind), "title": guide.entry_of(kind).title}
    form = ParameterForm(rule_kinds()[kind] if kind else ScheduleEntry, initial, request.POST or None)
    context: dict[str, Any] = {
        "heading": f"Add a rule: {guide.entry_of(kind).title}" if kind else "Add a schedule entry"
    }
    if kind and (stage := rule_kinds()[kind].stage) is not Stage.UNIVERSE:
        after = request.POST.get("after") or drafts.usual_place(whatif.definition, stage)
        context |= {"places": rules, "after": after}
        rules = rules[: next((at + 1 for at, rule in enumerate(rules) if rule.id == after), 0)]
    return _item_page(request, whatif, form, rules, partial(drafts.added, after=after), version_of, context)


def _item_page(
    request: HttpRequest,
    whatif: WhatIf,
    form: ParameterForm,
    earlier: tuple[Rule, ...],
    put: Callable[[Definition, drafts.Item], Definition],
    describe: Callable[[WhatIf], versions.Version],
    context: dict[str, Any],
    **fixed: str,
) -> HttpResponse:
    is_rule, saving = issubclass(form.model, Rule), "save" in request.POST
    if is_rule and form.field("universe") is not form.root:
        _offer(form, "universe", loaded_universes())
    measures = [rule.id for rule in earlier if rule.stage is Stage.MEASURE or not is_rule]
    words = Wording(whatif.definition)
    # A rule that rests on another index may name that index's measures.
    if is_rule and "index" not in form.model.model_fields:
        form.offer_measures({name: words.titles[name] for name in measures})
    item = form.validated(**fixed)
    for name in item.measures() if isinstance(item, Rule) else ():
        if name not in measures:
            boxes = (node for node in form.root.walk() if name in node.text.replace(",", " ").split())
            box = next((node for node in boxes if node.key not in _WORDING), form.root)
            box.errors.append(f"No rule before this one gives the measure {name}.")
    if saving and not form.has_errors and _saved(request, whatif, form, lambda draft: put(draft, item), describe):
        return _back(whatif, item)
    if not saving:
        for node in form.root.walk():
            node.errors.clear()
    context |= {
        "whatif": whatif,
        "form": form,
        "parameters": [node for node in form.root.children if node.key not in _WORDING],
        "wording": [node for node in form.root.children if node.key in _WORDING],
        "entry": guide.entry_of(form.model.kind) if issubclass(form.model, Rule) else None,
        "sentence": words.sentence(item) if item else "",
        "names": [(name, words.titles.get(name, name)) for name in measures],
        # A new rule's form overwrites nothing, so once it has said what changed it can be sent again.
        "opened": versions.hidden_input(request, describe(whatif), renew=saving and form.is_stale and not fixed),
        "is_rule": is_rule,
    }
    return render(request, "whatifs/item.html", context)


def _back(whatif: WhatIf, item: drafts.Item | None) -> HttpResponse:
    """A new index goes back to the step of the builder that shows the item."""
    if not whatif.is_new_index or item is None:
        return redirect(whatif)
    return redirect("whatif-build", whatif.pk, building.step_of(whatif.definition, item))


@analyst_only
def settings(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    draft = whatif.definition
    whole = draft.model_dump(mode="json", exclude_none=True)
    form = ParameterForm(Definition, whole, request.POST or None, only=drafts.SETTINGS)
    _offer(form, "parent", {*loaded_universes(), draft.parent})
    exchanges = exchange_calendars.get_calendar_names(include_aliases=False)
    _offer(form, "calendar", {*exchanges, *REGIONS, WEEKDAYS, draft.calendar})
    form.field("parent").note = "Any list that is loaded."
    form.field("currencies").note = "The first is that of FMC and weights."
    valid = request.POST and form.validated(**{k: v for k, v in whole.items() if k not in drafts.SETTINGS})
    if "add" in request.POST or "drop" in request.POST:
        for node in form.root.walk():
            node.errors.clear()
    elif valid:
        values = valid.model_dump(mode="json", include=set(drafts.SETTINGS))
        if _saved(request, whatif, form, lambda present: drafts.with_settings(present, values), version_of_settings):
            return redirect(whatif)
    opened = versions.hidden_input(request, version_of_settings(whatif))
    return render(request, "whatifs/settings.html", {"whatif": whatif, "form": form, "opened": opened})


def _offer(form: ParameterForm, key: str, choices: set[str]) -> None:
    node = form.field(key)
    named = sorted({*choices, node.text} - {""}, key=lambda value: choice_name(key, value).casefold())
    node.shape = replace(node.shape, kind="choice", choices=tuple(named))


def _dates_are_meant(request: HttpRequest, whatif: WhatIf, form: ParameterForm) -> bool:
    """A far date that is new to the what-if draws a question, on a page of its own."""
    questions = []
    for node in form.root.walk():
        if node.shape.kind == "date" and (text := node.text.strip()) and f'"{text}"' not in whatif.draft:
            day = TypeAdapter(date).validate_python(text)
            if sentence := far_dates.distance(day):
                confirmed = request.POST.get(far_dates.box_of(node.name)) == day.isoformat()
                questions.append(far_dates.Question(node.name, node.label, day, sentence, confirmed))
    for question in questions:
        far_dates.ask(question)
    return all(question.confirmed for question in questions)


def _saved(
    request: HttpRequest,
    whatif: WhatIf,
    form: ParameterForm,
    change: Callable[[Definition], Definition],
    describe: Callable[[WhatIf], versions.Version],
) -> bool:
    if not _dates_are_meant(request, whatif, form):
        return False
    try:
        with versions.unchanged(whatif, describe, versions.sent(request)):
            edit(signed_in(request), whatif, change)
    except (InvalidInput, Refused, MethodologyError) as error:
        form.is_stale = isinstance(error, StaleVersion)
        (form.field("id") if "is used twice" in str(error) else form.root).errors.append(str(error))
        return False
    messages.success(request, "Saved.")
    return True


@require_POST
@analyst_only
def arrange(request: HttpRequest, pk: int) -> HttpResponse:
    """Moves a rule `up` or `down`, or does a `remove`; the button's value is the id."""
    whatif, posted = get_object_or_404(WhatIf, pk=pk), request.POST

    def change(draft: Definition) -> Definition:
        if "remove" in posted:
            return drafts.removed(draft, posted.get("remove", ""))
        return drafts.moved(draft, posted.get("up") or posted.get("down", ""), -1 if "up" in posted else 1)

    gone = next((each for each in drafts.items_of(whatif.definition) if each.id == posted.get("remove")), None)
    with reporting(request), as_opened(request, whatif):
        edit(signed_in(request), whatif, change)
    return _back(whatif, gone)

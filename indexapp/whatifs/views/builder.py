"""New index: a what-if that is built step by step, beside a preview of what it would hold."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.views.decorators.http import require_POST

from indexapp.accounts.access import role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core import versions
from indexapp.core.errors import InvalidInput, Refused, StaleVersion
from indexapp.core.jobs import Job
from indexapp.indices.catalogue import FLAGSHIP, all_definitions
from indexapp.marketdata.upload_views import return_after
from indexapp.whatifs import building, drafts, own_data
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.services import editing, starting
from indexapp.whatifs.services.previewing import PREVIEW_JOB, request_preview
from indexapp.whatifs.step_forms import FORMS, OwnDataForm, StepForm, by_name, usual_start
from indexapp.whatifs.versions import version_of
from indexapp.whatifs.views.frame import as_opened
from indexapp.whatifs.wording import Wording, title_of
from methodologies import Definition, MethodologyError

analyst_only = role_required(Role.ANALYST)
_REFUSALS = (InvalidInput, Refused, MethodologyError)


class StartForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="You can change it until the index is approved.")
    start = forms.ChoiceField(label="Start from", widget=forms.RadioSelect, initial=starting.BLANK)
    index = forms.ChoiceField(
        choices=lambda: by_name((each.id, each.name) for each in all_definitions()),
        help_text="The new index starts on this one's universe, calendar and currency, and is compared with it.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["start"]
        assert isinstance(field, forms.ChoiceField)
        label = '<span><b>{}</b> <span class="below d-block">{}</span></span>'
        field.choices = [(value, format_html(label, title, about)) for value, title, about in starting.starts()]


@analyst_only
def start(request: HttpRequest) -> HttpResponse:
    form = StartForm(request.POST or None, initial={"index": FLAGSHIP})
    if form.is_valid():
        asked = form.cleaned_data
        try:
            whatif = starting.new_index(
                signed_in(request), asked["name"], asked["start"], asked["index"], usual_start()
            )
            return redirect("whatif-build", whatif.pk, building.STEPS[0])
        except _REFUSALS as error:
            form.add_error(None, str(error))
    return render(request, "whatifs/builder/start.html", {"form": form})


def _forms(request: HttpRequest, draft: Definition, step: str) -> list[StepForm]:
    if step not in FORMS:
        raise Http404(f"There is no step {step!r}.")
    sent = request.POST.get("form")
    return [
        each(draft, *((request.POST, request.FILES) if each.prefix == sent else ()))
        for each in FORMS[step]
        if each.fits(draft)
    ]


@analyst_only
def build(request: HttpRequest, pk: int, step: str) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk, is_new_index=True)
    shown = _forms(request, draft := whatif.definition, step)
    sent = next((form for form in shown if form.is_bound), None)
    if not whatif.is_open or (request.method == "POST" and sent is None):
        if request.method == "POST":
            messages.error(request, "Nothing was saved, because the index has changed since you opened that form.")
        return redirect(whatif)
    following = dict(zip(building.STEPS, building.STEPS[1:], strict=False)).get(step)
    onward = reverse("whatif-build", args=[pk, following]) if following else whatif.get_absolute_url()
    is_stale = False
    if sent and sent.is_valid():
        try:
            return redirect(_save(request, whatif, sent) or (request.path if sent.adds else onward))
        except _REFUSALS as error:
            is_stale = isinstance(error, StaleVersion)
            sent.add_error(None, str(error))
    words = Wording(draft)
    items = [each for each in drafts.items_of(draft) if building.step_of(draft, each) == step]
    context = {
        "whatif": whatif,
        "step": step,
        "step_names": building.STEPS,
        "forms": shown,
        "items": [(each, title_of(each), words.sentence(each)) for each in items],
        "universe_id": building.rules_of(draft)[0].id,
        "without_data": own_data.rules_without_data(draft),
        "onward": "" if any(not form.adds for form in shown) else onward,
        # Once the page has said what changed, and shows the rules as they now are, the form can be sent again.
        "opened": versions.hidden_input(request, version_of(whatif), renew=is_stale),
    }
    return render(request, "whatifs/builder/step.html", context)


def _save(request: HttpRequest, whatif: WhatIf, form: StepForm) -> str:
    """Gives the address of the upload's preview, if the form brought a file."""
    with as_opened(request, whatif):
        editing.edit(signed_in(request), whatif, form.change)
        if not isinstance(form, OwnDataForm) or (file := form.content()) is None:
            return ""
        asked = form.cleaned_data
        delivery = own_data.upload(signed_in(request), form.own, asked["name"], asked["since"], *file)
    return_after(request, delivery, request.path)
    return delivery.get_absolute_url()


@require_POST
@analyst_only
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    """Of the what-if, with the change that a step's form would make if it were saved."""
    draft = saved = get_object_or_404(WhatIf, pk=pk).definition
    try:
        for form in _forms(request, draft, request.POST["step"]) if "step" in request.POST else ():
            if form.is_bound and not form.is_valid():
                raise InvalidInput(" ".join(f"{field.label}: {error}" for field in form for error in field.errors))
            draft = form.change(draft) if form.is_bound else draft
        context = {"job": request_preview(signed_in(request), draft), "unsaved": draft != saved}
    except _REFUSALS as error:
        context = {"problem": str(error)}
    return render(request, "whatifs/builder/figures.html", context)


@analyst_only
def previewed(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.defer("arguments"), pk=pk, kind=PREVIEW_JOB)
    return render(request, "whatifs/builder/figures.html", {"job": job, "unsaved": "unsaved" in request.GET})

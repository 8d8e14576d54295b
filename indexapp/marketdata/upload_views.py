"""Uploading files, answering for them, and confirming the preview."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import Refused
from indexapp.core.pages import cleaned, reporting
from indexapp.marketdata import grid, previews, reports, trial
from indexapp.marketdata.forms import UNMATCHED_SHOWN, FileForm, RowsForm
from indexapp.marketdata.models import CLOSURES, Delivery
from methodologies import DataError
from methodologies.host import counted, datasets_of, limits

analysts_only = role_required(Role.ANALYST)


@analysts_only
def upload(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        with reporting(request):
            files = [(file.name or "", file.file) for file in request.FILES.getlist("files") if file.file]
            return redirect(previews.upload(signed_in(request), files))
        return redirect("upload")
    templates = [
        {
            "name": name,
            "title": dataset.title,
            "required": [column.name for column in dataset.columns if not column.optional],
        }
        for name, dataset in datasets_of().items()
        if name != CLOSURES
    ]
    return render(request, "marketdata/upload.html", {"templates": templates, "limits": limits.stated()})


def return_after(request: HttpRequest, delivery: Delivery, address: str) -> None:
    """For a page that started an upload: the person comes back to it once the files are imported or discarded."""
    request.session[f"after-upload-{delivery.pk}"] = address


def _way_back(request: HttpRequest, delivery: Delivery) -> str:
    return str(request.session.pop(f"after-upload-{delivery.pk}", ""))


def _form(request: HttpRequest, delivery: Delivery, place: int) -> FileForm:
    file = delivery.files[place]
    return FileForm(request.POST or None, place, file, delivery.options.get(file["name"], {}))


@committee_only
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=pk)
    if delivery.data_import_id and "preview" not in request.GET:
        if back := _way_back(request, delivery):
            left_out = delivery.totals["rejected"]
            rest = f", without {counted(left_out, 'row')} that found no company" if left_out else ""
            (messages.warning if left_out else messages.success)(request, f"Imported {delivery.title}{rest}.")
            return redirect(back)
        return redirect("import", delivery.data_import_id)
    context = {
        "delivery": delivery,
        "forms": [_form(request, delivery, place) for place in previews.shown(delivery.files)],
        "dates": delivery.dates,
        "trial_is_outdated": delivery.is_open and delivery.trial and trial.is_outdated(delivery.trial),
        "not_shown": max(0, len(delivery.files) - previews.FILES_SHOWN),
        "at_a_time": grid.ROWS_AT_A_TIME,
        "unmatched_shown": UNMATCHED_SHOWN,
        "has_problems": any(file["problems"] or file["unmatched"] for file in delivery.files),
        "editable": delivery.is_open and signed_in(request).has_role(Role.ANALYST),
    }
    return render(request, "marketdata/change.html" if delivery.change else "marketdata/delivery.html", context)


@require_POST
@analysts_only
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    """Answers that were typed and not yet applied are never lost: they lead to a new preview in place of an import."""
    delivery, user = get_object_or_404(Delivery, pk=pk), signed_in(request)
    with reporting(request):
        if request.POST.get("job") != str(delivery.job_id):
            raise Refused("The preview has changed since this page was loaded. Look at it again.")
        if "discard" in request.POST:
            previews.discard(user, delivery)
            return redirect(_way_back(request, delivery) or "imports")
        options = {}
        for form in (_form(request, delivery, place) for place in previews.shown(delivery.files)):
            cleaned(form)
            if answers := form.answers():
                options[form.file["name"]] = answers
        if file := _pressed(request, delivery, "set_aside"):
            options.setdefault(file["name"], {})["saved"] = "no"
        if file := _pressed(request, delivery, "forget"):
            previews.forget_mapping(user, delivery, file, options)
        elif "confirm" in request.POST and not options:
            previews.confirm(user, delivery)
        else:
            previews.answer(user, delivery, options)
    at = request.POST.get("at", "")
    return redirect(delivery.get_absolute_url() + (f"#file{at}" if at.isdigit() else ""))


def _pressed(request: HttpRequest, delivery: Delivery, button: str) -> dict[str, Any] | None:
    """The file whose button it was."""
    return next((file for place, file in enumerate(delivery.files) if request.POST.get(button) == str(place)), None)


@committee_only
def rows(request: HttpRequest, pk: int) -> HttpResponse:
    """The lines of a grid that take the place of a gap in it."""
    delivery, form = get_object_or_404(Delivery, pk=pk), RowsForm(request.GET)
    asked = form.cleaned_data if form.is_valid() else {}
    file = delivery.files[asked["file"]] if asked and asked["file"] < len(delivery.files) else {}
    if not file.get("grid") or asked["job"] not in (None, delivery.job_id):
        raise Http404
    try:
        lines = grid.more_lines(delivery, file, grid.Gap(asked["first"], asked["last"]), asked["row"] or 1)
    except (Refused, DataError):
        raise Http404 from None
    context = {"delivery": delivery, "file": file, "place": asked["file"], "lines": lines}
    context |= {"width": grid.width_of(file["grid"]), "at_a_time": grid.ROWS_AT_A_TIME}
    return render(request, "marketdata/parts/lines.html", context)


@committee_only
def problems(request: HttpRequest, pk: int) -> HttpResponse:
    return reports.problems(get_object_or_404(Delivery, pk=pk))


@committee_only
def template(request: HttpRequest, name: str) -> HttpResponse:
    return reports.template(name)

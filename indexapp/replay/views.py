from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.frames import unpack
from indexapp.core.pages import reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.core.tables.definition import Row
from indexapp.rebalances.models import Run
from indexapp.rebalances.tables import security_address
from indexapp.replay import services
from indexapp.replay.causes import ABSENT, CAUSES
from indexapp.replay.models import Comparison, EvidencePack

_RECENT_RUNS = 200


def _part(fraction: float) -> str:
    return cells.weight_change(fraction) if fraction else "\N{EN DASH}"


CHANGES = Table(
    "changes",
    ("change", "changes"),
    (
        Column("name", "Security", search=True, below="security_id"),
        Column("change", "Change", cells.badge),
        Column("cause", "Cause", cells.words),
        Column("before", "Before", cells.weight, numeric=True),
        Column("after", "After", cells.weight, numeric=True),
        Column("move", "Move", export_only=True),
        *(Column(f"by_{cause}", f"By {cause}", _part, numeric=True) for cause in CAUSES),
        Column("by_mixed", "Mixed", export_only=True),
        Column("reason_before", "Said before", search=True, wide=True),
        Column("reason_after", "Said after", search=True, wide=True),
    ),
    sort="change",
    filters=(Filter("change", "Change", cells.words), Filter("cause", "Cause", cells.words)),
)


def _is_number(text: str) -> bool:
    return text.isdecimal() and len(text) <= 18


def _choices(requested: list[int]) -> list[tuple[str, Any]]:
    """The latest runs, and all those of the requested runs' indices."""
    recent = Run.objects.order_by("-pk").values("pk")[:_RECENT_RUNS]
    indices = Run.objects.filter(pk__in=requested).values("rebalance__index_id")
    offered = services.runs().filter(Q(pk__in=recent) | Q(rebalance__index_id__in=indices))
    groups: dict[str, list[tuple[int, str]]] = {}
    for run in offered.order_by("rebalance__index_name", "-rebalance__scheduled_date", "-pk"):
        rebalance = run.rebalance
        state = rebalance.status if rebalance.run_id == run.pk else "replaced"
        label = f"Run {run.pk}: {rebalance.index_name}, {rebalance.event_name} of {run.event['effective_date']}"
        groups.setdefault(rebalance.index_name, []).append((run.pk, f"{label} ({state})"))
    return [("", "Choose a run"), *groups.items()]


class Pair(forms.Form):
    before = forms.TypedChoiceField(label="From", coerce=int)
    after = forms.TypedChoiceField(label="To", coerce=int)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        chosen = (str(field.value()) for field in self)
        choices = _choices([int(text) for text in chosen if _is_number(text)])
        for field in self.fields.values():
            field.choices = choices  # type: ignore[attr-defined]


def _to_record(run: Run) -> HttpResponse:
    return redirect("rebalance-record", run.rebalance_id)


@require_POST
@committee_only
def replay(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(services.runs(), pk=pk)
    services.request_replay(signed_in(request), run)
    return _to_record(run)


@require_POST
@committee_only
def build_pack(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(services.runs(), pk=pk)
    services.request_pack(signed_in(request), run)
    return _to_record(run)


@committee_only
def download_pack(request: HttpRequest, pk: int) -> HttpResponse:
    pack = get_object_or_404(EvidencePack, pk=pk)
    with reporting(request):
        return services.hand_over(signed_in(request), pack)
    return _to_record(pack.run)


@committee_only
def compare(request: HttpRequest) -> HttpResponse:
    form = Pair(request.POST) if request.method == "POST" else Pair(initial=_suggested(request.GET.get("run", "")))
    if form.is_valid():
        with reporting(request):
            pair = (services.runs().get(pk=form.cleaned_data[name]) for name in ("before", "after"))
            return redirect(services.request_comparison(signed_in(request), *pair))
    made = Comparison.objects.select_related("job", "before__rebalance", "after__rebalance").order_by("-pk")
    fields = (f"{side}__rebalance__index_name" for side in ("before", "after"))
    return render(
        request, "replay/compare.html", {"form": form, "made": made.values("pk", "before", "after", *fields)[:10]}
    )


def _suggested(number: str) -> dict[str, int | None]:
    """A run, from the one before it in its rebalance, or else from the last that was published."""
    if not number:
        return {}
    if not _is_number(number):
        raise Http404("That is not the number of a run.")
    run = get_object_or_404(services.runs(), pk=int(number))
    earlier = run.rebalance.runs.filter(pk__lt=run.pk).order_by("pk").values_list("pk", flat=True).last()
    return {"after": run.pk, "before": earlier or next(reversed(run.earlier_run_ids), None)}


@committee_only
def comparison(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Comparison.objects.select_related("job"), pk=pk)
    sides = [services.runs().get(pk=number) for number in (found.before_id, found.after_id)]
    context = {"comparison": found, "sides": sides, "empty": "Both runs hold the same securities at the same weights."}
    if found.summary is None:
        return render(request, "replay/comparison.html", context)
    context["causes"] = [(cause, found.summary["causes"][cause]) for cause in CAUSES]
    changes = unpack(found.changes).sort_values("move", key=abs, ascending=False)
    return render_table(request, "replay/comparison.html", context, _linked(*sides), changes)


def _linked(before: Run, after: Run) -> Table:
    """A security's page shows its rebalance's current run, so an earlier run has none."""

    def address(row: Row) -> str:
        run = before if row["reason_after"] == ABSENT else after
        return security_address(run.rebalance, row["security_id"]) if run.rebalance.run_id == run.pk else ""

    return replace(CHANGES, columns=(replace(CHANGES.columns[0], link=address), *CHANGES.columns[1:]))

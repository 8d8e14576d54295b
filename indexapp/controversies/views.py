from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd
from django.conf import settings
from django.contrib import messages
from django.db.models import Max, Prefetch, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, require_role, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.controversies import cases, prices, rulings
from indexapp.controversies.forms import CaseForm, DecisionForm, PriceForm, ProposalForm, UploadForm
from indexapp.controversies.impact import impacts
from indexapp.controversies.models import Case, Ruling
from indexapp.controversies.obstacles import other_removals
from indexapp.controversies.ruling_state import RulingState
from indexapp.controversies.versions import version_of, version_with
from indexapp.core import audit, versions
from indexapp.core.errors import InvalidInput, Refused, StaleVersion
from indexapp.core.names import with_names
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.models import LiveIndex
from indexapp.indices.schedule import business_days
from indexapp.rebalances.models import Rebalance
from methodologies import MethodologyError
from methodologies.host import counted

_NOTICE_DAYS = 2
_DONE = {
    "approve": "Your decision is recorded.",
    "reject": "Your decision is recorded.",
    "withdraw": "Withdrawn. You can propose a new decision below.",
    "recalculate": "It is being calculated again, and then goes back to the approvers.",
}
CASES = Table(
    "controversies",
    ("case", "cases"),
    (
        Column("id", "No."),
        Column("company", "Company", search=True, link=lambda row: reverse("case", args=[row["id"]])),
        Column("category", "Category", search=True),
        Column("raised_on", "Raised"),
        Column("state", "Status", cells.badge),
        Column("evidence", "Evidence", lambda text: text[:160] + "…" * (len(text) > 160), search=True, wide=True),
    ),
    sort="-id",
    filters=(Filter("state", "Status", cells.words), Filter("category", "Category")),
)


def case_state(decisions: Iterable[Ruling]) -> str:
    states = {(ruling.state, ruling.removes) for ruling in decisions}
    if any(state == Ruling.State.PROPOSED for state, _ in states):
        return "proposed"
    return "removed" if ("approved", True) in states else "kept" if ("approved", False) in states else "open"


@committee_only
def case_list(request: HttpRequest) -> HttpResponse:
    rows = [
        (
            case.pk,
            case.company_name,
            case.get_category_display(),
            case.raised_on,
            case_state(case.rulings.all()),
            case.evidence,
        )
        for case in Case.objects.prefetch_related("rulings__rebalance")
    ]
    return render_table(request, "controversies/list.html", {}, CASES, pd.DataFrame(rows, columns=CASES.keys))


@role_required(Role.ANALYST)
def new(request: HttpRequest) -> HttpResponse:
    posted, importing = request.method == "POST", "importing" in request.POST
    form = CaseForm(request.POST if posted and not importing else None)
    upload = UploadForm(request.POST, request.FILES) if importing else UploadForm()
    try:
        if form.is_valid():
            return redirect(cases.record_case(signed_in(request), **form.cleaned_data))
        if upload.is_valid():
            file, far = upload.cleaned_data["file"], upload.cleaned_data["allow_far_dates"]
            added, known = cases.import_cases(signed_in(request), file.name, file.read(), allow_far_dates=far)
            messages.success(request, f"Imported {counted(len(added), 'case')}; {known} on record already.")
            return redirect("cases")
    except (InvalidInput, MethodologyError) as error:
        (upload if importing else form).add_error(None, str(error))
    return render(request, "controversies/new.html", {"form": form, "upload": upload})


@role_required(Role.ANALYST)
def company_options(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("company", "").replace("\0", "").strip()
    found = cases.companies(Q(name__icontains=text) | Q(ticker__istartswith=text) | Q(company_id=text))
    return render(request, "controversies/companies.html", {"companies": found[:20]})


def _suggested_day() -> date:
    last_close = LiveIndex.objects.aggregate(day=Max("last_day"))["day"] or timezone.localdate()
    return business_days("weekdays").after(last_close, _NOTICE_DAYS)


def _rulings_of(case: Case) -> list[Ruling]:
    rebalances = Prefetch("rebalance", Rebalance.objects.with_run())
    return list(case.rulings.select_related("proposed_by").prefetch_related(rebalances).order_by("pk"))


def _case_page(request: HttpRequest, case: Case, form: ProposalForm, *, renew: bool = False) -> HttpResponse:
    user, found, decisions = signed_in(request), impacts(case.company_id), _rulings_of(case)
    correctable = prices.correctable(decisions) if user.is_analyst else []
    rows = [RulingState(user, ruling, ruling in correctable) for ruling in decisions]
    undecided, to_approve = rulings.undecided(case, found), [row for row in rows if row.may_approve]
    others = other_removals(case, found) if undecided else {}
    version = version_with(case, decisions)
    context: dict[str, Any] = {
        "case": case,
        "state": case_state(decisions),
        "impacts": [(each, others.get(each.index_id) if each.index_id in undecided else "") for each in found],
        "undecided": undecided,
        "ticked": request.POST.getlist("indices") if form.is_bound else set(undecided) - set(others),
        "rulings": rows,
        "open": [row for row in rows if row.is_open],
        "to_approve": to_approve,
        "to_sign": [row.proposal for row in to_approve],
        "publishes": any(row.ruling.rebalance for row in to_approve),
        "quorum": settings.APPROVAL_QUORUM,
        "form": form,
        "form_version": versions.hidden_input(request, version, renew=renew),
        "version": versions.hidden_input(request, version, renew=True),
        "history": audit.history(case).reverse(),
    }
    return render(request, "controversies/case.html", context)


@committee_only
def case_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _case_page(request, get_object_or_404(Case, pk=pk), ProposalForm(initial={"day": _suggested_day()}))


@require_POST
@role_required(Role.ANALYST)
def propose(request: HttpRequest, pk: int) -> HttpResponse:
    case, form, indices = get_object_or_404(Case, pk=pk), ProposalForm(request.POST), request.POST.getlist("indices")
    if not form.is_valid():
        return _case_page(request, case, form)
    sent = form.cleaned_data
    removals = [(index_id, sent["day"]) for index_id in indices if sent["outcome"] == Ruling.Outcome.REMOVE]
    try:
        with versions.unchanged(case, version_of, versions.sent(request)):
            if form.confirms_price(prices.question(case, removals, sent["price"])):
                rulings.propose(signed_in(request), case, indices, **sent)
                messages.success(request, "Proposed. An approver decides next.")
                return redirect(case)
    except (InvalidInput, Refused, MethodologyError) as error:
        form.add_error(None, with_names(str(error)) if isinstance(error, MethodologyError) else str(error))
        return _case_page(request, case, form, renew=isinstance(error, StaleVersion))
    return _case_page(request, case, form)


@require_POST
@committee_only
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    case, user = get_object_or_404(Case, pk=pk), signed_in(request)
    ticked = {
        int(number): seen
        for number, *seen in (each.split(":") for each in request.POST.getlist("rulings"))
        if number.isdecimal()
    }
    with reporting(request):
        sent = cleaned(DecisionForm(request.POST))
        step, comment = sent["decision"], sent["comment"]
        if step == "approve":
            hashes = {number: "".join(seen[:1]) for number, seen in ticked.items()}
            stands = {number: seen[1] for number, seen in ticked.items() if len(seen) > 1}
            rulings.approve(user, case, hashes, comment, shown=request.POST.getlist("shown"), stands=stands)
        else:
            with versions.unchanged(case, version_of, versions.sent(request)):
                if step == "recalculate":
                    rulings.recalculate(user, case, ticked)
                else:
                    (rulings.reject if step == "reject" else rulings.withdraw)(user, case, ticked, comment)
        messages.success(request, _DONE[step])
    return redirect(case)


@committee_only
def correct_price(request: HttpRequest, pk: int) -> HttpResponse:
    """Opened from one removal's rebalance. It offers the case's other removals too, which often share the mistake."""
    opened = get_object_or_404(Ruling.objects.select_related("case"), rebalance=pk)
    case, posted, renew = opened.case, request.method == "POST", False
    form, ticked = PriceForm(request.POST if posted else None), set()
    if posted:
        user = require_role(request.user, Role.ANALYST, action="correct the price of a removal")
        ticked = {int(each) for each in request.POST.getlist("rulings") if each.isdecimal()}
    if form.is_valid():
        try:
            with versions.unchanged(case, version_of, versions.sent(request)):
                removals = [(each.index_id, each.date) for each in rulings.chosen(case, ticked)]
                if form.confirms_price(prices.question(case, removals, form.cleaned_data["price"])):
                    prices.correct(user, case, ticked, **form.cleaned_data)
                    messages.success(request, "The corrected price waits for an approver.")
                    return redirect(case)
        except (InvalidInput, Refused, MethodologyError) as error:
            form.add_error(None, str(error))
            renew = isinstance(error, StaleVersion)
    decisions = _rulings_of(case)
    offered = prices.correctable(decisions)
    context = {
        "case": case,
        "form": form,
        "rulings": [(each, prices.stated(each)) for each in offered],
        "ticked": ticked if posted else {each.pk for each in offered if each.index_id == opened.index_id},
        "version": versions.hidden_input(request, version_with(case, decisions), renew=renew),
    }
    return render(request, "controversies/price.html", context)

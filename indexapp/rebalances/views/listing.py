"""The list of rebalances, and starting one."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import InvalidInput
from indexapp.core.names import with_names
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import render_table
from indexapp.indices.catalogue import FLAGSHIP, index_name, visible_definition, visible_definitions
from indexapp.marketdata.snapshots import loaded_datasets
from indexapp.rebalances.alerts import alerts, removals_due
from indexapp.rebalances.forms import RequiredRemovalForm, ScheduledForm, SpecialForm
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import preparing
from indexapp.rebalances.tables import REBALANCES
from methodologies import MethodologyError, ScheduleError


@committee_only
def rebalances(request: HttpRequest) -> HttpResponse:
    context = {"alerts": alerts(), "removals_due": removals_due(), "has_data": bool(loaded_datasets())}
    return render_table(request, "rebalances/list.html", context, REBALANCES, Rebalance.objects.all())


@role_required(Role.ANALYST)
def new(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    definition = visible_definition(user, request.GET.get("index", FLAGSHIP))
    sent = request.POST.get("form") if request.method == "POST" else None
    if sent not in (None, "scheduled", "special"):
        raise Http404
    scheduled = ScheduledForm(request.POST if sent == "scheduled" else None, definition)
    special = SpecialForm(request.POST if sent == "special" else None, auto_id="special_%s")
    try:
        if scheduled.is_valid():
            return redirect(preparing.prepare(user, definition.id, **scheduled.cleaned_data))
        if special.is_valid():
            return redirect(preparing.prepare_special(user, definition.id, **special.cleaned_data))
    except (MethodologyError, InvalidInput) as error:
        (scheduled if scheduled.is_bound else special).add_error(
            None, with_names(str(error), {definition.id: definition.name})
        )
    loaded = loaded_datasets()
    context = {
        "index": definition,
        "indices": visible_definitions(user),
        "missing": [name for name in definition.versions[-1].datasets() if name not in loaded],
        "scheduled": scheduled,
        "special": special,
    }
    return render(request, "rebalances/new.html", context)


@require_POST
@role_required(Role.ANALYST)
def required_removal(request: HttpRequest) -> HttpResponse:
    with reporting(request):
        sent = cleaned(RequiredRemovalForm(request.POST))
        try:
            return redirect(preparing.prepare_required_removal(signed_in(request), **sent))
        except ScheduleError as error:
            raise InvalidInput(with_names(str(error), {sent["index_id"]: index_name(sent["index_id"])})) from None
    return redirect("rebalances")

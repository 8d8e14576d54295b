"""A rebalance's exceptions and comments."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import signed_in
from indexapp.core import versions
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.names import with_names
from indexapp.core.pages import cleaned, reporting
from indexapp.rebalances.forms import CommentForm, ExceptionForm
from indexapp.rebalances.models import CommitteeException
from indexapp.rebalances.services import exceptions
from indexapp.rebalances.versions import version_of
from indexapp.rebalances.views.frame import committee_rebalance, page_context
from methodologies import MethodologyError, ScheduleError

Kind, State = CommitteeException.Kind, CommitteeException.State


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    rebalance = committee_rebalance(request, pk)
    kind = request.GET.get("kind", "")
    kind = kind if kind in Kind.values else Kind.KEEP_IN if rebalance.run else Kind.RELAX
    form = ExceptionForm(
        request.POST if request.method == "POST" else None, kind, rebalance, request.GET.get("subject", "")
    )
    if form.is_valid():
        try:
            return redirect(exceptions.preview(signed_in(request), rebalance, kind, **form.cleaned_data))
        except (InvalidInput, Refused, MethodologyError) as error:
            form.add_error(None, with_names(str(error)) if isinstance(error, ScheduleError) else str(error))
    context = {
        "form": form,
        "kind": kind,
        "kinds": [each for each in Kind.choices if not (rebalance.is_removal and each[0] == Kind.MOVE)],
        "exceptions": rebalance.exceptions.exclude(state=State.PREVIEW).select_related("by").order_by("pk"),
        "comments": rebalance.comments.select_related("by").order_by("pk"),
        "comment_form": CommentForm(),
    }
    return render(request, "rebalances/exceptions.html", page_context(request, rebalance) | context)


def detail(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    rebalance = committee_rebalance(request, pk)
    exception = get_object_or_404(rebalance.exceptions, pk=number)
    if request.method != "POST":
        return render(request, "rebalances/exception.html", page_context(request, rebalance) | {"exception": exception})
    saving = request.POST.get("step") == "save"
    with (
        reporting(request, f"The exception is {'saved' if saving else 'withdrawn'}."),
        versions.unchanged(rebalance, version_of, versions.sent(request)),
    ):
        (exceptions.save if saving else exceptions.withdraw)(signed_in(request), exception)
        return redirect(rebalance)
    return redirect(exception)


@require_POST
def comment(request: HttpRequest, pk: int) -> HttpResponse:
    rebalance = committee_rebalance(request, pk)
    with reporting(request):
        exceptions.comment(signed_in(request), rebalance, **cleaned(CommentForm(request.POST)))
    return redirect("rebalance-exceptions", pk)

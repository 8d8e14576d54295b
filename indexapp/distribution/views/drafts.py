"""The committee's pages for announcements in its own words."""

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.families import IndicesField
from indexapp.accounts.models import Role
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.distribution import announcements
from indexapp.distribution.models import AnnouncementDraft, Email
from indexapp.distribution.proposal import AnnouncementProposal
from indexapp.indices.catalogue import index_name
from indexapp.signing.services import refusal

DRAFTS = Table(
    "announcement-drafts",
    ("draft", "drafts"),
    (
        Column("title", "Subject", search=True, link=lambda row: reverse("announcement-draft", args=[row["id"]])),
        Column("index_ids__len", "Indices", cells.count, numeric=True),
        Column("state", "State", cells.badge),
        Column("written_by__username", "Written by", search=True),
        Column("written_at", "Written (UTC)", cells.moment),
        Column("decided_by__username", "Decided by", search=True),
        Column("reason", "Why it was rejected", search=True, wide=True),
        Column("text", "Text", search=True, export_only=True),
    ),
    sort="-written_at",
    filters=(Filter("state", "State", cells.words),),
    also=("id",),
)


class DraftForm(forms.Form):
    title = forms.CharField(label="Subject", max_length=200)
    text = forms.CharField(max_length=20_000, widget=forms.Textarea({"rows": 7}), help_text="Plain text.")
    indices = IndicesField(help_text="The clients of any of these indices read it.")


class ApprovalForm(forms.Form):
    comment = forms.CharField(max_length=2000, required=False)


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=2000)


@committee_only
def drafts(request: HttpRequest) -> HttpResponse:
    return render_table(request, "distribution/drafts.html", {}, DRAFTS, AnnouncementDraft.objects.all())


@role_required(Role.ANALYST)
def write(request: HttpRequest) -> HttpResponse:
    """With `from=N`, it starts from that draft's words."""
    number = request.GET.get("from", "")
    earlier = get_object_or_404(AnnouncementDraft, pk=number) if number.isdecimal() else None
    initial = {"title": earlier.title, "text": earlier.text, "indices": earlier.index_ids} if earlier else {}
    form = DraftForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        written = announcements.write(signed_in(request), **form.cleaned_data, earlier=earlier)
        messages.success(request, "Submitted. Clients see it once it is approved.")
        return redirect(written)
    return render(request, "distribution/draft_form.html", {"form": form})


@committee_only
def draft(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    found = get_object_or_404(AnnouncementDraft.objects.select_related("written_by", "decided_by"), pk=pk)
    emails = Email.objects.filter(announcement__draft=found).values_list("state").annotate(Count("pk"))
    proposal = AnnouncementProposal(found)
    context = {
        "draft": found,
        "indices": sorted(map(index_name, found.index_ids)),
        "emails": emails.order_by("state"),
        "for_signing": proposal,
        "obstacle": refusal(user, proposal) if user.is_approver else proposal.why_stale(),
    }
    return render(request, "distribution/draft.html", context)


@committee_only
@require_POST
def decide(request: HttpRequest, pk: int, step: str) -> HttpResponse:
    user, found = signed_in(request), get_object_or_404(AnnouncementDraft, pk=pk)
    with reporting(request):
        if step == "approve":
            comment = cleaned(ApprovalForm(request.POST))["comment"]
            announcements.approve(user, found, comment, shown=request.POST.getlist("shown"))
        elif step == "reject":
            announcements.reject(user, found, **cleaned(ReasonForm(request.POST)))
        elif "dismiss" in request.POST:
            announcements.dismiss(user, found)
        else:
            announcements.withdraw(user, found)
        messages.success(request, _outcome(found))
    return redirect(found)


def _outcome(found: AnnouncementDraft) -> str:
    if found.state == AnnouncementDraft.State.WAITING:
        return "Approved. It needs another approver before clients see it."
    return "Dismissed." if found.dismissed else f"{cells.words(found.state)}."

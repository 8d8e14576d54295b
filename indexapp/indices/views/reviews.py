"""When each methodology's yearly review is due, and recording one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.pages import cleaned, reporting
from indexapp.indices.forms import ReviewForm
from indexapp.indices.models import MethodologyReview
from indexapp.indices.reviews import record_review, review_dates


@committee_only
def reviews(request: HttpRequest) -> HttpResponse:
    standings = review_dates()
    form = ReviewForm(request.POST if request.method == "POST" else None, initial={"day": timezone.localdate()})
    form.fields["methodology"].choices = [(each.methodology,) * 2 for each in standings]  # type: ignore[attr-defined]
    if request.method == "POST":
        with reporting(request, "The review is recorded."):
            record_review(signed_in(request), **cleaned(form))
        return redirect("reviews")
    held = MethodologyReview.objects.select_related("by").order_by("-date", "-pk")
    return render(request, "indices/reviews.html", {"standings": standings, "form": form, "held": held})

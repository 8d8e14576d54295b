"""A security's identity, and the changes that can be made to it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from indexapp.accounts.access import committee_only, require_role, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import Refused
from indexapp.core.pages import reporting
from indexapp.marketdata import previews
from indexapp.marketdata.snapshots import current_imports
from indexapp.quality import facts, identities
from indexapp.quality import identity_forms as forms
from indexapp.quality.price_years import closes_of
from indexapp.quality.views.securities import successor


@committee_only
def identity(request: HttpRequest) -> HttpResponse:
    security_id, imports = request.GET.get("id", "").replace("\0", ""), current_imports()
    history = facts.records("securities", imports, security_id=security_id)
    if not history:
        return successor(request, security_id)
    line, data, matches = history[0], request.POST or None, identities.matches_of(security_id)
    others = facts.latest_securities().filter(company_id=line["company_id"]).exclude(security_id=security_id)
    lines = list(others.select_related("file").order_by("name", "security_id"))
    offered = [
        forms.JoinCompanyForm(data, line),
        forms.JoinSecuritiesForm(data, line),
        *([forms.SplitCompanyForm(data, line)] if lines else []),
        forms.SplitSecurityForm(data, line),
        *([forms.ForgetForm(data, line, [each["identifier"] for each in matches])] if matches else []),
    ]
    if request.method == "POST":
        user = require_role(signed_in(request), Role.ANALYST, action="change an identity")
        with reporting(request):
            if (form := next((each for each in offered if each.is_bound), None)) is None:
                raise Refused("That change can no longer be made here. Look at the page again.")
            if form.is_valid():
                reason = form.cleaned_data["reason"]
                return redirect(previews.change_identity(user, form.kind, form.title(), reason, **form.terms()))
    ends = facts.records("corporate_actions", imports, security_id=security_id, type="delisting")
    closes = closes_of(security_id)
    # One that trades again is not delisted.
    delisted = (
        ends[0]["ex_date"] if ends and not (len(closes) and closes.index[-1].date() >= ends[0]["ex_date"]) else None
    )
    context = {
        "line": line,
        "delisted": delisted,
        "identifiers": identities.identifiers(history, delisted),
        "lines": lines,
        "matches": matches,
        "changes": identities.changes_of(security_id),
        "forms": offered,
    }
    return render(request, "quality/identity.html", context)

"""What is special to a removal among the terms that its approvers are shown."""

from collections.abc import Iterator

from indexapp.core.names import with_list_names
from indexapp.rebalances.bars import holding_barred, promised_bar, why_overtaken
from indexapp.rebalances.leavers import deleted_companies
from indexapp.rebalances.models import OPEN, STANDING, Rebalance, Removal, Status
from indexapp.rebalances.removal_prices import closes_behind, price_text
from indexapp.signing.proposal import Term
from methodologies.host import listing, percent


def deletions(rebalance: Rebalance) -> Iterator[Term]:
    """All of them, however many. One that the title does not name is a warning of its own."""
    assert rebalance.run is not None
    lines = rebalance.run.line_table()
    deleted = lines[lines["change"] == "deletion"].sort_values("current_weight", ascending=False, kind="stable")
    own = deleted["company_id"].isin(rebalance.company_ids)
    named = [f"{each['name']} ({percent(each['current_weight'], 2)})" for each in deleted[own].to_dict("records")]
    yield Term("Deleted", listing(named) or "None")
    for each in deleted[~own].to_dict("records"):
        text = f"{each['name']} ({percent(each['current_weight'], 2)}). {with_list_names(each['reason'])}"
        yield Term("Also deleted", text, warning=True)
    if rebalance.corrects and rebalance.corrects.run:
        was = rebalance.corrects.run.line_table()
        kept = was["company_id"].isin(deleted_companies(rebalance.corrects) - deleted_companies(rebalance))
        if kept.any():
            yield Term("No longer deleted", listing(was["name"][kept]), "as published, they leave", warning=True)


def consequences(rebalance: Rebalance) -> Iterator[Term]:
    """The price, and what follows from the removal. One that the methodology requires has no price and no bar."""
    for removal in rebalance.removals.current():
        yield from _prices(rebalance, removal)
        if rebalance.corrects is None:
            yield from bar_terms(removal)
    if rebalance.corrects is not None:
        text = f"The removal that clients already have, rebalance {rebalance.corrects.pk}."
        if rebalance.corrects.status == Status.EFFECTIVE:
            text += " It is in effect, so the published levels that change are raised as a correction."
        yield Term("Replaces", text, warning=True)


def _prices(rebalance: Rebalance, removal: Removal) -> Iterator[Term]:
    published = rebalance.corrects.removals.current().first() if rebalance.corrects else None
    otherwise = ""
    if published is not None:
        otherwise = f"{listing(map(price_text, published.prices.values())) or 'its close'}, as published"
    if not removal.prices:
        yield Term("Price", f"Its close on {removal.effective_date}, so the removal does not move the level", otherwise)
        return
    closes = {each.security_id: each for each in closes_behind(rebalance, removal.company_id)}
    for security_id, price in removal.prices.items():
        if close := closes.get(security_id):
            yield Term("Price", close.compared(price), otherwise or "its close that day", close.is_far(price))
        else:
            yield Term("Price", f"{price_text(price)}, for a line that the index no longer holds", otherwise, True)


def bar_terms(removal: Removal) -> Iterator[Term]:
    """For a removal with or without a rebalance. It need not be saved."""
    ends = promised_bar(removal.index_id, removal.effective_date)
    yield Term("Return", f"Barred until the reconstitution of {ends}" if ends else "This index has no bar on return")
    for other in holding_barred(removal).defer("judgements"):
        if other.status in OPEN:
            outcome = "is calculated again without the company, and needs approving again."
        else:
            outcome = "is published and holds the company. It must be replaced before it can take effect."
        yield Term("Pro-forma", f"The {other.dated_name} {outcome}", warning=other.status not in OPEN)


def why_impossible(rebalance: Rebalance) -> str:
    """What has happened since a removal was proposed that rules it out. A corrected price changes no holding."""
    if not rebalance.is_removal or rebalance.corrects_id:
        return ""
    standing = Rebalance.objects.filter(index_id=rebalance.index_id, kind=rebalance.kind, status__in=STANDING)
    since = standing.filter(effective_date__gte=rebalance.reference_date).exclude(pk=rebalance.pk)
    for other in since.defer("judgements"):
        if set(other.company_ids) & set(rebalance.company_ids):
            return f"The {other.dated_name} is published already, as rebalance {other.pk}. Withdraw this one."
    for company_id in rebalance.removals.current().values_list("company_id", flat=True):
        if overtaken := why_overtaken(
            rebalance.index_id, company_id, rebalance.effective_date, rebalance.company_names
        ):
            return overtaken
    return ""

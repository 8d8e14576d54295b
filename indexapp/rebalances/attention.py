"""What the committee should know about a rebalance before deciding: its run's notices, and how things stand today."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils import timezone

from indexapp.rebalances import removal_terms
from indexapp.rebalances.alerts import NEAR_DAYS
from indexapp.rebalances.models import OPEN, STANDING, UNDER_REVIEW, Rebalance
from indexapp.rebalances.services.freshness import Freshness
from methodologies.host import counted, listing, money


@dataclass(frozen=True)
class Item:
    level: str
    text: str
    address: str = ""
    link: str = ""


def attention(rebalance: Rebalance, fresh: Freshness) -> list[Item]:
    items = [Item("warning", fresh.finding)] if fresh.finding else []
    if rebalance.status in UNDER_REVIEW:
        items += _timing(rebalance) + _neighbours(rebalance) + _supports(rebalance) + _removal(rebalance)
    items += _decisions(rebalance) if rebalance.run else []
    for number, notice in enumerate(rebalance.run.summary["notices"] if rebalance.run else [], start=1):
        address = f"{reverse('rebalance-securities', args=[rebalance.pk])}?notice={number}"
        items.append(Item(notice["level"], notice["text"], *((address, "Show them") if notice["security_ids"] else ())))
    return sorted(items, key=lambda item: item.level != "warning")


def _timing(rebalance: Rebalance) -> list[Item]:
    days = (rebalance.effective_date - timezone.localdate()).days
    if days < 0:
        return [
            Item("note", f"The effective date passed {counted(-days, 'day')} ago; publishing applies it from then.")
        ]
    if days <= NEAR_DAYS:
        when = f"in {counted(days, 'day')}" if days else "today"
        return [Item("warning", f"The effective date is {when}. Nothing takes effect unless it is published.")]
    return []


def _removal(rebalance: Rebalance) -> list[Item]:
    """What its approvers are warned of, for everyone and before they open the confirmation."""
    if not rebalance.is_removal:
        return []
    terms = [*removal_terms.deletions(rebalance), *removal_terms.consequences(rebalance)]
    return [Item("warning", f"{term.label}: {term.text}") for term in terms if term.warning]


def _neighbours(rebalance: Rebalance) -> list[Item]:
    if rebalance.corrects_id:
        # A price changes no holding, so no other rebalance rests on it.
        return []
    others = Rebalance.objects.filter(index_id=rebalance.index_id, status__in=[*OPEN, *STANDING])
    rivals = set(rebalance.rivals())
    items, later = [], []
    for other in others.exclude(pk=rebalance.pk).order_by("effective_date"):
        if other not in rivals and other.effective_date > rebalance.effective_date:
            later += [str(other.effective_date)] if other.status in STANDING else []
            continue
        if other not in rivals and other.effective_date < rebalance.effective_date:
            if other.status in STANDING:
                continue
            text = f"The earlier {other.dated_name} is not published, so is not counted."
        elif other not in rivals:
            continue
        elif other.status in STANDING:
            text = "A rebalance for this date is already published. Publishing this one replaces it for clients."
        else:
            text = "Another rebalance for this date is open. Publishing either supersedes the other."
        items.append(Item("warning", text, other.get_absolute_url(), f"Open rebalance {other.pk}"))
    if later:
        text = f"What is published for {listing(later, most=3)} was calculated without this result; prepare it again."
        items.append(Item("warning", text))
    return items


def _supports(rebalance: Rebalance) -> list[Item]:
    named = [other["rebalance"] for other in rebalance.run.rests_on] if rebalance.run else []
    text = "It rests on the {}, which must be published first; its status is {}."
    return [
        Item(
            "note", text.format(other.index_name, other.status), other.get_absolute_url(), f"Open rebalance {other.pk}"
        )
        for other in Rebalance.objects.filter(pk__in=named).exclude(status__in=STANDING).order_by("pk")
    ]


def _decisions(rebalance: Rebalance) -> list[Item]:
    assert rebalance.run is not None
    summary, exceptions = rebalance.run.summary, reverse("rebalance-exceptions", args=[rebalance.pk])
    items = [
        Item(
            "warning",
            f"Exception by {each['by']}: {each['wording']} {each['reason']}",
            exceptions,
            "See the exceptions",
        )
        for each in summary["exceptions"]
    ]
    if rebalance.status not in UNDER_REVIEW:
        return items
    for each in summary["shortfalls"]:
        if each["relax"]:
            where = f" in {each['group']}" if each["group"] else ""
            text = f"{each['rule']} fills {each['found']} of {each['wanted']} places{where}."
            text += " The methodology lets the committee relax a rule to reach the count."
            items.append(
                Item("warning", text, f"{exceptions}?kind=relax&subject={each['relax'][0]}", "Make that exception")
            )
    if summary["undecided"]:
        count, size = (sum(each[name] for each in summary["undecided"]) for name in ("count", "fmc"))
        fmc = money(size, summary["currency"])
        text = f"Undecided: {counted(count, 'judgement')}, on candidates with an FMC of {fmc}."
        items.append(
            Item(
                "note", text, f"{reverse('classification')}?index={rebalance.index_id}", "Open the classification desk"
            )
        )
    return items

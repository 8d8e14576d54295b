"""What stands in the way of removing a company from an index. Each answer is a sentence, or empty."""

from collections.abc import Sequence
from datetime import date

from indexapp.controversies.impact import Impact
from indexapp.controversies.models import Case, Ruling
from indexapp.indices.catalogue import index_name
from indexapp.rebalances.bars import free_from, holding_barred
from indexapp.rebalances.leavers import leaving_already, removals_under_way
from indexapp.rebalances.models import OPEN, Rebalance, Removal, Status


def other_removals(case: Case, found: Sequence[Impact]) -> dict[str, str]:
    """By index, the open or standing removal that the company has already, from any case or from the methodology."""
    index_ids, name = {impact.index_id for impact in found}, case.company_name
    obstacles = standing_removals(case, found)
    waiting = Ruling.objects.filter(
        case__company_id=case.company_id,
        index_id__in=index_ids,
        outcome=Ruling.Outcome.REMOVE,
        rebalance=None,
        own_state=Ruling.State.PROPOSED,
    )
    for ruling in waiting:
        obstacles[ruling.index_id] = (
            f"Case {ruling.case_id} already proposes to remove {name} from the {ruling.index_name} on {ruling.date}. "
            "Decide on that one, or withdraw it, first."
        )
    for (index_id, company_id), removal in removals_under_way(index_ids).items():
        if company_id == case.company_id:
            obstacles[index_id] = leaving_already(name, removal)
    return obstacles


def standing_removals(case: Case, found: Sequence[Impact]) -> dict[str, str]:
    """By index. An approved removal stands until the index holds the company again, or a pro-forma is free to."""
    obstacles = {}
    removals = Removal.objects.filter(company_id=case.company_id, index_id__in={impact.index_id for impact in found})
    for removal in removals.in_force().order_by("effective_date"):
        days, free = [each.pending_on for each in found if each.index_id == removal.index_id], free_from(removal)
        if all(day is not None and day < free for day in days):
            obstacles[removal.index_id] = (
                f"The removal of {case.company_name} from the {index_name(removal.index_id)} on "
                f"{removal.effective_date} is approved already, and covers the pro-formas that still hold it."
            )
    return obstacles


def why_it_would_join(ruling: Ruling, joins_on: date) -> str:
    """For a company that only a pro-forma holds: why a removal on the ruling's date would not keep it out."""
    joins = f"{ruling.case.company_name} joins the {ruling.index_name} on {joins_on}"
    if joins_on < ruling.date:
        return f"{joins}. Date its removal on or before that."
    if ruling.bar_ends is None and not holding_barred(ruling.removal).filter(effective_date=joins_on).exists():
        attempts = Rebalance.objects.of_event(ruling.index_id, joins_on).filter(status__in=[*OPEN, Status.PUBLISHED])
        first = max(attempts.values_list("reference_date", flat=True))
        return f"{joins}, and that index has no bar on return. Date its removal from {first} to {joins_on}."
    return ""

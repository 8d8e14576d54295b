"""Why published figures no longer follow from the data, and the one case that each set of causes has."""

from collections.abc import Iterable
from typing import TypedDict

from django.urls import reverse
from django.utils import timezone

from indexapp.corrections.models import CorrectionCase
from indexapp.indices.backtests import resting_on
from indexapp.marketdata.changes import Change, bringers
from indexapp.marketdata.models import Import
from indexapp.rebalances.models import Rebalance
from indexapp.signing.proposal import digest_of
from methodologies.host import RuleCorrection

_WITHDRAWAL, _RULES = "withdrawal", "rules"


class Cause(TypedDict):
    key: str
    text: str
    address: str
    makers: dict[str, str]
    """By person's id, why they cannot decide on the correction."""


def of_change(change: Change) -> Cause:
    makers = {str(person): part for person, part in bringers([change], "which caused this correction").items()}
    key = f"{_WITHDRAWAL if change.withdrawn else 'import'} {change.record.pk}"
    return Cause(key=key, text=str(change), address=reverse("import", args=[change.record.pk]), makers=makers)


def of_rebalance(rebalance: Rebalance) -> Cause:
    part = "You helped to prepare the rebalance that caused this correction"
    makers = {str(person): part for person in rebalance.preparers.values_list("pk", flat=True)}
    what = "The committee corrected a removal" if rebalance.corrects_id else "A rebalance was published after its date"
    text = f"{what}: {rebalance}."
    return Cause(key=f"rebalance {rebalance.pk}", text=text, address=rebalance.get_absolute_url(), makers=makers)


def of_rules(correction: RuleCorrection) -> Cause:
    text = f"The rules have been corrected: {correction}"
    return Cause(key=f"{_RULES} {correction.id}", text=text, address="", makers={})


def of_calculation(text: str = "The rules or the calculation itself have changed, with no named correction.") -> Cause:
    return Cause(key=f"calculation {timezone.localdate()}", text=text, address="", makers={})


def is_of_rules(cause: Cause) -> bool:
    return cause["key"].startswith(f"{_RULES} ")


def basis(case: CorrectionCase) -> str:
    """What has been corrected, as clients are told: `data`, `rules` or both."""
    of_rules = [is_of_rules(cause) for cause in case.causes]
    return "data" if not any(of_rules) else "rules" if all(of_rules) else "data and rules"


def inherited(case: CorrectionCase) -> list[Cause]:
    """What a correction keeps of the one that it replaces: every cause that names something or someone."""
    return [cause for cause in case.causes if cause["address"] or cause["makers"] or is_of_rules(cause)]


def without_undone(found: list[Cause]) -> list[Cause]:
    """An import that came and was withdrawn again has changed nothing."""
    keys = {cause["key"] for cause in found}
    undone = {key for key in keys if {f"{kind} {key.split()[1]}" for kind in ("import", _WITHDRAWAL)} <= keys}
    return [cause for cause in found if cause["key"] not in undone or cause["key"].startswith("rebalance")]


def case_for(causes: Iterable[Cause]) -> CorrectionCase:
    """Every index that the same causes touch joins the same case."""
    unnamed = of_calculation("No data has changed: the rules or the calculation itself have.")
    found = list({cause["key"]: cause for cause in causes}.values()) or [unnamed]
    keys = sorted(cause["key"] for cause in found)

    def backtests() -> list[str]:
        alone = CorrectionCase.objects.filter(key__in=[digest_of([key]) for key in keys])
        return sorted(set().union(*alone.values_list("backtests", flat=True)))

    return CorrectionCase.objects.get_or_create({"causes": found, "backtests": backtests}, key=digest_of(keys))[0]


def note_backtests(record: Import) -> None:
    """Open a withdrawal's case with the back-tests that rest on it. Later, their reruns would have replaced them."""
    if index_ids := sorted({backtest.index_id for backtest in resting_on(record.pk)}):
        case = case_for([of_change(Change(record, withdrawn=True))])
        case.backtests = index_ids
        case.save(update_fields=["backtests"])

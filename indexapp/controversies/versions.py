"""A case as its forms were opened on it."""

from indexapp.controversies.models import Case, Ruling
from indexapp.core.versions import Version


def version_of(case: Case) -> Version:
    return version_with(case, list(case.rulings.select_related("rebalance")))


def version_with(case: Case, rulings: list[Ruling]) -> Version:
    """For a page that has read the rulings already."""
    return Version(case, {f"Decision {each.pk}, for the {each.index_name},": _described(each) for each in rulings})


def _described(ruling: Ruling) -> str:
    price = f" at {ruling.price_text}" if ruling.removes else ""
    return f"{ruling.outcome} on {ruling.date}{price}, {ruling.state}"

"""Indices by family, for forms that choose among all of them."""

from collections.abc import Iterable
from typing import Any

from django import forms

from indexapp.accounts.catalogue import NAME_SOURCES, entitleable_ids
from methodologies import catalogue_definition, catalogue_ids, volatility_definition, volatility_ids

_OWN = "Own indices"


def _families() -> list[tuple[str, Iterable[tuple[str, str]]]]:
    shipped: dict[str, Any] = {each: catalogue_definition(each) for each in catalogue_ids()}
    shipped |= {each: volatility_definition(each) for each in volatility_ids()}
    families: dict[str, list[tuple[str, str]]] = {}
    every = entitleable_ids()
    own = {} if shipped.keys() >= set(every) else {key: name for each in NAME_SOURCES for key, name in each().items()}
    for index_id in every:
        index = shipped.get(index_id)
        family, name = (
            (index.family_title or index.family, index.name) if index else (_OWN, own.get(index_id, index_id))
        )
        families.setdefault(family, []).append((index_id, name))
    return [(family, sorted(families[family], key=lambda choice: choice[1])) for family in sorted(families)]


def index_names() -> dict[str, str]:
    """By id, as the forms show them."""
    return {index_id: name for _, choices in _families() for index_id, name in choices}


class IndicesField(forms.MultipleChoiceField):
    """`accounts/form.html` shows it by family, each with a box that selects all."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(choices=_families, **options)

"""The indices that this instance runs, and who may see them."""

import json

from django.http import Http404

from indexapp.accounts.models import User
from indexapp.indices.installation import Installation, installation
from methodologies import (
    Catalogue,
    Definition,
    DefinitionError,
    VolatilityDefinition,
    volatility_definition,
    volatility_ids,
)
from methodologies.host import parse_definition, shipped_definition, upstream_definitions

FLAGSHIP = "sp500-esg"
"""The index that is offered, and back-tested, first."""


def current_catalogue() -> Catalogue:
    """Everything that this instance knows now. The definitions that this module gives are linked to it."""
    return installation().catalogue


def stored_definition(text: str) -> Definition:
    """A definition that a record keeps as JSON text, resting on this instance's indices as they are now."""
    return parse_definition(json.loads(text), "The stored definition", current_catalogue())


def resting_on_index(index_id: str) -> list[Definition]:
    """The indices that rest on one, directly or through others."""
    return [each for each in all_definitions() if index_id in {other.id for other in upstream_definitions(each)}]


def index_ids() -> list[str]:
    """The equity indices: the release's, then the committee's own."""
    return list(installation().ids)


def definition_of(index_id: str) -> Definition:
    """With every version that the committee has approved, in whichever process."""
    return _on(installation(), index_id)


def all_definitions() -> list[Definition]:
    found = installation()
    return [_on(found, index_id) for index_id in found.ids]


def _on(found: Installation, index_id: str) -> Definition:
    if index_id in found.withheld:
        raise DefinitionError(found.withheld[index_id])
    return found.catalogue.link(found.changed.get(index_id) or shipped_definition(index_id))


def index_name(index_id: str) -> str:
    if index_id in volatility_ids():
        return volatility_definition(index_id).name
    found = installation()
    return _on(found, index_id).name if index_id in found.ids else index_id


def visible_ids(user: User) -> list[str]:
    """The committee sees every index, and a client those they are entitled to."""
    if user.is_committee:
        return index_ids()
    entitled = user.entitled_indices()
    return [index_id for index_id in index_ids() if index_id in entitled]


def visible_definitions(user: User) -> list[Definition]:
    visible, found = visible_ids(user), installation()
    return sorted((_on(found, index_id) for index_id in visible), key=lambda definition: definition.name)


def visible_definition(user: User, index_id: str) -> Definition:
    if index_id not in visible_ids(user):
        raise Http404(f"There is no index {index_id!r}.")
    return definition_of(index_id)


def visible_volatility(user: User) -> list[VolatilityDefinition]:
    """These have no constituents or rebalances, so they stand apart from the equity indices."""
    entitled = set(volatility_ids()) if user.is_committee else user.entitled_indices()
    return [volatility_definition(index_id) for index_id in volatility_ids() if index_id in entitled]

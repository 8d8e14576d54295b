"""The indices that this instance runs, and who may see them."""

from django.http import Http404

from indexapp.accounts.models import User
from methodologies import (
    Definition,
    VolatilityDefinition,
    catalogue_definition,
    catalogue_ids,
    volatility_definition,
    volatility_ids,
)

FLAGSHIP = "sp500-esg"
"""The index that is offered, and back-tested, first."""


def definition_of(index_id: str) -> Definition:
    return catalogue_definition(index_id)


def index_name(index_id: str) -> str:
    if index_id in volatility_ids():
        return volatility_definition(index_id).name
    return definition_of(index_id).name if index_id in catalogue_ids() else index_id


def visible_ids(user: User) -> list[str]:
    """The committee sees every index, and a client those they are entitled to."""
    if user.is_committee:
        return catalogue_ids()
    entitled = user.entitled_indices()
    return [index_id for index_id in catalogue_ids() if index_id in entitled]


def visible_definitions(user: User) -> list[Definition]:
    return sorted(map(definition_of, visible_ids(user)), key=lambda definition: definition.name)


def visible_definition(user: User, index_id: str) -> Definition:
    if index_id not in visible_ids(user):
        raise Http404(f"There is no index {index_id!r}.")
    return definition_of(index_id)


def visible_volatility(user: User) -> list[VolatilityDefinition]:
    """These have no constituents or rebalances, so they stand apart from the equity indices."""
    entitled = set(volatility_ids()) if user.is_committee else user.entitled_indices()
    return [volatility_definition(index_id) for index_id in volatility_ids() if index_id in entitled]

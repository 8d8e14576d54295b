"""Starting a new index: blank, from a template, or from an index's rules."""

from datetime import date, timedelta

from django.db import transaction
from django.utils.text import slugify

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core.errors import InvalidInput
from indexapp.core.names import universe_name
from indexapp.indices.catalogue import current_catalogue, definition_of
from indexapp.indices.schedule import business_days
from indexapp.whatifs import building, drafts, proposals
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.services import editing
from methodologies import index_templates, parent_universes, template_definition
from methodologies.host import listing

BLANK, COPY = "blank", "copy"


def starts() -> list[tuple[str, str, str]]:
    """The value, title and description of each way to start."""
    return [
        (BLANK, "Blank", "The whole universe, weighted by size and rebalanced each quarter."),
        *((each.id, each.name, each.summary) for each in index_templates()),
        (COPY, "A copy", "The latest rules of the index below."),
    ]


@transaction.atomic
def new_index(user: User, name: str, start: str, base_id: str, base_date: date) -> WhatIf:
    """`start` is one of `starts()`. The base gives the universe, calendar and currency, and is compared with it.

    Unless it is a copy, its base date is a business day in the week from `base_date`.
    """
    require_role(user, Role.ANALYST, action="start a new index")
    base = definition_of(base_id)
    origin = source = drafts.latest_rules(base)
    if start != COPY:
        if len(lists := parent_universes(base)) != 1:
            raise InvalidInput(
                f"The {base.name} draws on several lists: {listing(map(universe_name, lists), most=3)}. "
                "Start from its rules, or choose an index with one list."
            )
        base_date = business_days(base.calendar).on_or_before(base_date + timedelta(6))
        if start == BLANK:
            source = building.blank(lists[0], base.calendar, base.currency, base_date)
        else:
            settings = {"calendar": base.calendar, "currencies": [base.currency], "base_date": str(base_date)}
            source = template_definition(start, lists[0], current_catalogue(), **settings)
    index_id = slugify(name.replace("_", " "))[:60].strip("-") or "new-index"
    draft = proposals.as_new_index(source, base, index_id, name, "The rules from the start.")
    draft = proposals.renamed(draft, index_id, name)
    summary = f"Started a new index, {'from the rules of' if start == COPY else 'to be compared with'} the {base.name}."
    return editing.start(user, draft.name, base_id, draft, origin, summary, is_new_index=True)

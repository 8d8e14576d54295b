"""A calculation's failure as a page words it."""

import re

from methodologies.definitions.schema import Definition
from methodologies.engine.preparation import rules_of
from methodologies.schedule.events import Event

# Only in these places, because an id such as `listing` is also a plain word.
_RULE_ID = re.compile(r"(?<=after the rule )[a-z0-9-]+|[a-z0-9-]+(?= excluded \d)")


def with_rule_titles(message: str, definition: Definition, event: Event) -> str:
    """The engine names rules by id, as a definition's file does."""
    titles = {rule.id: f"“{rule.title}”" for rule in rules_of(definition, event)}
    return _RULE_ID.sub(lambda found: titles.get(found[0], found[0]), message)

"""Names in place of ids: `{% load names %}`, then `{{ index.parent|universe_name }}` and the like."""

from django import template

from indexapp.core import names
from methodologies.host import Stage, Version

register = template.Library()

for _name in (names.universe_name, names.exchange_name, names.dataset_name, names.dataset_names, names.parameter_name):
    register.filter(_name.__name__, _name)


@register.filter
def with_names(sentence: str, version: Version | None = None) -> str:
    """Given the rule's version, the measures that it mentions go by their titles, unless an id is a plain word."""
    measures = (rule for rule in version.rules if rule.stage is Stage.MEASURE) if version else ()
    return names.with_names(sentence, {rule.id: rule.title for rule in measures if "-" in rule.id})

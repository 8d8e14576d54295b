from django import template

from indexapp.whatifs.wording import Wording

register = template.Library()


@register.filter
def parameter_label(path: str) -> str:
    return Wording().parameter(("", *filter(None, path.split("."))))

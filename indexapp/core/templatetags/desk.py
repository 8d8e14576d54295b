"""Pieces that every page may use."""

from collections.abc import Callable
from typing import Any

from django import template
from django.forms import BoundField, CheckboxInput, CheckboxSelectMultiple, RadioSelect, Select
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html, json_script
from django.utils.safestring import SafeString

from indexapp.core.charts import Chart
from indexapp.core.tables import cells

register = template.Library()


def _or_dash(show: Callable[..., str]) -> Callable[..., str]:
    def shown(value: Any, places: int | None = None) -> str:
        if value is None or value == "" or value != value:
            return "\N{EN DASH}"
        return show(value) if places is None else show(value, places)

    return shown


for _name in ("count", "decimal", "signed", "percent", "signed_percent", "weight", "moment", "words", "badge"):
    register.filter(_name, _or_dash(getattr(cells, _name)))
register.filter("basis_points", _or_dash(cells.basis_points))
register.filter("day", _or_dash(lambda value: value if isinstance(value, str) else f"{value:%Y-%m-%d}"))


@register.simple_tag
def icon(name: str) -> SafeString:
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("vendor/icons.svg"), name
    )


@register.simple_tag
def chart(figure: Chart) -> SafeString:
    """The page must also include `parts/plotly.html`."""
    return format_html(
        '<div class="plot" role="img" aria-label="{}" data-height="{}">{}</div>',
        figure.title,
        figure.layout["height"],
        json_script({"data": figure.data, "layout": figure.layout}),
    )


@register.simple_tag(takes_context=True)
def tab(context: template.Context, label: str, route: str, *args: Any, count: int | None = None) -> SafeString:
    address = reverse(route, args=args)
    here = context["request"].path == address
    return format_html(
        '<li class="nav-item"><a class="nav-link{}" href="{}" aria-current="{}">{}{}</a></li>',
        " active" if here else "",
        address,
        "page" if here else "false",
        label,
        "" if count is None else format_html('<span class="tab-count">{}</span>', cells.count(count)),
    )


@register.filter
def control(field: BoundField) -> SafeString:
    """A form field's input, with the kit's classes."""
    widget = field.field.widget
    if isinstance(widget, CheckboxSelectMultiple | RadioSelect):
        return field.as_widget(attrs={"class": "choices"})
    name = "form-select" if isinstance(widget, Select) else "form-control"
    name = "form-check-input" if isinstance(widget, CheckboxInput) else name
    return field.as_widget(attrs={"class": f"{name} is-invalid" if field.errors else name})


@register.simple_tag(takes_context=True)
def menu_item(context: template.Context, label: str, route: str) -> SafeString:
    address = reverse(route)
    path = context["request"].path
    here = path == address or (address != "/" and path.startswith(address))
    return format_html('<a href="{}" aria-current="{}">{}</a>', address, "true" if here else "false", label)

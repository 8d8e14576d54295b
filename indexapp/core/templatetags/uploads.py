"""What a page with a file field needs."""

from django import template

from indexapp.core.bodies import upload_limits

register = template.Library()
register.simple_tag(upload_limits)

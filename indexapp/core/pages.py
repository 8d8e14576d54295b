"""What page views share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest

from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from methodologies import MethodologyError


@contextmanager
def reporting(request: HttpRequest, success: str = "") -> Iterator[None]:
    """Show the outcome of a service call on the next page: `success`, or why it was refused."""
    try:
        yield
    except (InvalidInput, NotAllowed, Refused, MethodologyError) as error:
        messages.error(request, str(error))
    else:
        if success:
            messages.success(request, success)


def cleaned(form: Form) -> dict[str, Any]:
    """The values of a form that has no page of its own to show its errors on."""
    if not form.is_valid():
        raise InvalidInput(" ".join(f"{field.label}: {error}" for field in form for error in field.errors))
    return form.cleaned_data

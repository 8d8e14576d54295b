from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from indexapp.core.models import Instance


def instance(request: HttpRequest) -> dict[str, object]:
    """Gives templates `instance`. A page that does not use it costs no query."""
    return {"instance": SimpleLazyObject(Instance.get)}

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from indexapp.core.jobs.locks import worker_is_alive
from indexapp.core.models import Instance, Queue

FAULTS = {
    "database": "The database does not answer.",
    "worker": "No worker is running.",
    "ready": "The first data is not loaded yet.",
}


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """200 when every check is true, else 503. A check that could not be made is null."""
    checks: dict[str, bool | None]
    try:
        checks = {"database": True, "worker": worker_is_alive(Queue.DEFAULT), "ready": Instance.get().ready}
    except Error:
        checks = {"database": False, "worker": None, "ready": None}
    faults = " ".join(FAULTS[name] for name, passed in checks.items() if passed is False)
    return JsonResponse({**checks, "detail": faults or "All is well."}, status=503 if faults else 200)

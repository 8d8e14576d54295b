"""Asking for a comparison of a what-if with its base, and running it."""

from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.frames import pack
from indexapp.core.jobs import JobContext, enqueue
from indexapp.core.models import Queue
from indexapp.indices.catalogue import definition_of, index_name
from indexapp.marketdata.snapshots import current_imports, market_of, price_span
from indexapp.whatifs.comparison import compare
from indexapp.whatifs.drafts import latest_rules
from indexapp.whatifs.models import Comparison, WhatIf
from indexapp.whatifs.permissions import locked
from methodologies.host import Engine, corrections_since, definition_json, reach

COMPARE_JOB = "whatifs.compare"


def _base_json(whatif: WhatIf) -> str:
    """Like for like: one set of rules is compared with the base's latest, and a history with the base's history."""
    base = definition_of(whatif.base_id)
    return definition_json(latest_rules(base) if len(whatif.definition.versions) == 1 else base)


def latest_comparison(whatif: WhatIf) -> Comparison | None:
    return whatif.comparisons.select_related("job").defer("levels", "lines").order_by("pk").last()


def is_current(comparison: Comparison) -> bool:
    """Whether neither definition has changed since, and no rule of theirs has been corrected."""
    same = (comparison.draft, comparison.base) == (comparison.whatif.draft, _base_json(comparison.whatif))
    return same and not has_corrected_rules(comparison)


def has_corrected_rules(comparison: Comparison) -> bool:
    if comparison.figures is None or not corrections_since(had := comparison.figures.get("engine_corrections", [])):
        return False
    return any(reach.of_results(definition, had) for definition in comparison.definitions)


@transaction.atomic
def request_comparison(user: User, whatif: WhatIf, first: date | None = None, last: date | None = None) -> Comparison:
    """With no dates, from as early as the data allows to today."""
    whatif, last = locked(user, "compare", whatif), last or timezone.localdate()
    if first is not None and first >= last:
        raise InvalidInput(f"The comparison starts on {first}, which is not before its end, {last}.")
    if price_span() is None:
        raise Refused("A comparison needs prices, and none are imported.")
    base = index_name(whatif.base_id)
    job = enqueue(COMPARE_JOB, f"Compare what-if {whatif.pk} with the {base}", user=user, queue=Queue.BACKGROUND)
    audit.record(user, "whatif.comparison_requested", whatif, f"Asked for a comparison with the {base}.")
    return whatif.comparisons.create(
        job=job, draft=whatif.draft, base=_base_json(whatif), first=first, last=last, import_ids=current_imports()
    )


def run_comparison(job: JobContext) -> None:
    comparison = Comparison.objects.get(job_id=job.id)
    job.progress(0, "Reading the data")
    market = market_of(comparison.import_ids)
    found = compare(*comparison.definitions, market, comparison.first, comparison.last, job.progress)
    comparison.figures = found.figures | Engine.installed().record()
    comparison.levels, comparison.lines = pack(found.levels), pack(found.lines)
    comparison.save()

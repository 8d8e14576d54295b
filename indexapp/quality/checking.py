"""Running the data checks, and keeping their findings. The daily close waits for this part of the survey."""

import hashlib
import re
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.core import audit
from indexapp.core.locks import lock_until_commit
from indexapp.core.names import exchange_name, universe_name
from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.snapshots import current_imports, last_priced_day, market_of, unreadable_datasets
from indexapp.quality.misread import misread_findings
from indexapp.quality.models import CheckRun, Finding, Survey
from methodologies import Market
from methodologies.host import quality

_REFRESHED = ("name", "security_ids", "until", "text", "cited")


def imports_digest(import_ids: Sequence[int]) -> str:
    return hashlib.sha256(repr(sorted(import_ids)).encode()).hexdigest()


def last_day_of(market: Market) -> date:
    """The last day with a price, or else today."""
    today = timezone.localdate()
    return last_priced_day(market, today) or today


@transaction.atomic
def check_data(*, again: bool = False) -> CheckRun:
    """Bring the findings up to date with the imports. Whoever comes second waits for the first, and shares its run."""
    # The imports are read after the wait, so that an older run can never overwrite a newer one.
    lock_until_commit("findings")
    import_ids, earlier = current_imports(), CheckRun.objects.first()
    if earlier and earlier.import_ids == import_ids and not again:
        return earlier
    market, seen = market_of(import_ids), earlier or Survey.objects.first()
    readable = market.datasets.keys() - unreadable_datasets(import_ids).keys()
    found = [*quality.check_market(market, readable), *misread_findings(market)]
    outcome = _store(found, market, last_day_of(market), import_ids, seen.import_ids if seen else [])
    CheckRun.objects.all().delete()
    return CheckRun.objects.create(import_ids=import_ids, outcome=outcome)


def _store(
    found: list[quality.Finding], market: Market, day: date, import_ids: list[int], seen: list[int]
) -> dict[str, int]:
    holding = {row.key: row for row in Finding.objects.holding()}
    files = ImportFile.objects.filter(data_import__in=import_ids)
    import_of, fresh = {str(file): file.data_import_id for file in files}, set(import_ids) - set(seen)
    names = market.securities(day)["name"].to_dict() if market.has("securities") else {}
    exchanges = set(market.latest_securities()["exchange"]) - set(names)
    new, changed = [], []
    for key, finding in {finding.key: finding for finding in found}.items():
        row = Finding(key=key, kind=finding.kind, severity=finding.severity, dataset=finding.dataset)
        row.subject, row.security_ids = finding.subject, list(finding.security_ids)
        row.name = names.get(finding.subject, "") if finding.security_ids == (finding.subject,) else ""
        row.date, row.until, row.cited = finding.date, finding.until, finding.cited
        row.text = _with_places(finding, exchanges)
        if (known := holding.pop(key, None)) is None:
            # One run can follow several imports; the rows tell which of them brought the fault.
            behind = {import_of[source] for source, _ in finding.rows if source in import_of}
            is_old = finding.kind is quality.Check.MISREAD_IMPORT
            row.raised_by_id = max(behind if is_old and behind else behind & fresh or fresh or behind or import_ids)
            new.append(row)
        elif any(getattr(known, name) != getattr(row, name) for name in _REFRESHED):
            row.pk = known.pk
            changed.append(row)
    cured = Finding.objects.filter(pk__in=[row.pk for row in holding.values()])
    cured.update(cured_at=timezone.now(), cured_in=imports_digest(import_ids))
    Finding.objects.bulk_update(changed, _REFRESHED, batch_size=500)
    Finding.objects.bulk_create(new, batch_size=2000)
    outcome = {"raised": len(new), "cured": len(holding)}
    if new or holding:
        summary = f"Data findings: {len(new):,} raised and {len(holding):,} cured."
        audit.record(None, "data.findings_changed", None, summary, **outcome)
    return outcome


def _with_places(finding: quality.Finding, exchanges: set[str]) -> str:
    """Its sentence with names for exchanges and its universe. A security's id can look like either, and stays."""

    def named(word: re.Match[str]) -> str:
        if word[0] in exchanges:
            return exchange_name(word[0])
        return universe_name(word[0]) if word[0] == finding.subject and word[0] not in finding.security_ids else word[0]

    return re.sub(r"[\w-]+", named, finding.text)

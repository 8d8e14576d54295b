"""A published value changes only when an approver says so."""

import math
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.turns import take_turn
from indexapp.distribution.announcements import announce
from indexapp.volatility.daily_file import write_daily_files
from indexapp.volatility.models import VixCorrection, VixValue
from methodologies import VolatilityDefinition, volatility_definition
from methodologies.phrases import counted

_PLAIN = ("vix", "status", "reason", "quote_file_ids", "last_file_id")


def differs(old: VixValue, new: VixValue) -> bool:
    return old.status != new.status or not math.isclose(old.vix or 0, new.vix or 0, rel_tol=1e-10)


def _record(old: VixValue, new: VixValue) -> dict[str, Any]:
    moments = {"time": new.time.isoformat(), "calculated_at": new.calculated_at and new.calculated_at.isoformat()}
    return {
        **moments,
        "date": str(new.date),
        **{name: getattr(new, name) for name in _PLAIN},
        "revision": old.revision + 1,
        "published": old.vix,
    }


def raise_correction(
    definition: VolatilityDefinition, changes: Sequence[tuple[VixValue, VixValue]], looked_at: set[datetime]
) -> None:
    """One correction is open at a time. It keeps what was found earlier for snapshots that were not looked at again."""
    corrections = VixCorrection.objects.filter(index_id=definition.id)
    declined = {
        (each["time"], each["vix"])
        for values in corrections.filter(status="declined").values_list("values", flat=True)
        for each in values
    }
    found = [each for each in (_record(*pair) for pair in changes) if (each["time"], each["vix"]) not in declined]
    if earlier := corrections.filter(status="open").first():
        found += [each for each in earlier.values if datetime.fromisoformat(each["time"]) not in looked_at]
        if {(each["time"], each["vix"]) for each in found} == {(each["time"], each["vix"]) for each in earlier.values}:
            return
        corrections.filter(pk=earlier.pk).update(status="superseded")
        audit.record(None, "correction.superseded", earlier, "The data has changed again since this was found.")
    if found:
        correction = corrections.create(index_id=definition.id, values=sorted(found, key=lambda each: each["time"]))
        summary = (
            f"Found {counted(len(found), 'published value')} of {definition.id} that the latest data would change."
        )
        audit.record(None, "correction.found", correction, summary)


@transaction.atomic
def decide(user: User, correction: VixCorrection, reason: str, *, restate: bool) -> None:
    require_role(user, Role.APPROVER, action="decide on a correction")
    if not reason.strip():
        raise InvalidInput("A decision on a correction needs a reason.")
    take_turn(f"index {correction.index_id}")
    correction.refresh_from_db()
    if correction.status != "open":
        raise Refused(f"This correction is {correction.status}, so there is nothing to decide.")
    correction.status, correction.decided_by, correction.reason = "restated" if restate else "declined", user, reason
    correction.save()
    values = counted(len(correction.values), "value")
    audit.record(
        user, f"correction.{correction.status}", correction, f"{correction.status.capitalize()}: {values}. {reason}"
    )
    if restate:
        for each in correction.values:
            VixValue.objects.create(
                index_id=correction.index_id, **{name: value for name, value in each.items() if name != "published"}
            )
        definition, days = (
            volatility_definition(correction.index_id),
            {date.fromisoformat(each["date"]) for each in correction.values},
        )
        why = f"{values} from {min(days)} to {max(days)}: restated on corrected data."
        write_daily_files(definition, days, why)
        announce(definition.id, f"{definition.name}, restatement", why)

"""Published values as tables."""

from datetime import date

import pandas as pd
from django.http import Http404

from indexapp.accounts.models import User
from indexapp.indices.catalogue import visible_volatility
from indexapp.volatility.models import VixValue
from methodologies import VolatilityDefinition

_COLUMNS = ["id", "date", "time", "vix", "status", "reason", "revision"]


def visible(user: User, index_id: str) -> VolatilityDefinition:
    for definition in visible_volatility(user):
        if definition.id == index_id:
            return definition
    raise Http404(f"There is no index {index_id!r}.")


def values(
    definition: VolatilityDefinition,
    first: date | None,
    last: date | None,
    *,
    intraday: bool,
    first_revision: bool = False,
) -> pd.DataFrame:
    """Oldest first, with `time` in the index's zone: every snapshot, or each day's last."""
    rows = VixValue.objects.filter(index_id=definition.id, date__range=(first or date.min, last or date.max))
    rows = (rows.standing if intraday else rows.closing)(first_revision=first_revision)
    frame = pd.DataFrame(list(rows.values_list(*_COLUMNS)), columns=_COLUMNS).astype({"vix": "float64"})
    return frame.assign(time=[time.astimezone(definition.zone).isoformat() for time in frame["time"]])

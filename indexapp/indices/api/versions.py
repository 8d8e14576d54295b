"""What names a state of an index's history, found without reading the history itself."""

from datetime import date, datetime
from typing import NamedTuple

from django.db import connection
from django.db.models import Count, Max

from indexapp.indices.models import DailyClose
from indexapp.indices.track import Track

# Written out, because the ORM takes longer to build this than the rest of the request takes to answer.
_HOLDINGS = """
SELECT held.id, held.published_at, held.date, held.revision
FROM indices_liveindex live JOIN indices_holdings held USING (index_id)
WHERE index_id = %(index)s AND held.at = %(at)s AND held.date = coalesce(%(day)s::date, live.last_day)
    AND held.date BETWEEN (live.events -> 0 ->> 'effective_date')::date AND live.last_day
ORDER BY held.revision
"""


class HoldingsRow(NamedTuple):
    """`published_at` tells apart two rows that were given one id, before and after a restore."""

    id: int
    published_at: datetime
    date: date
    revision: int


def published_holdings(index_id: str, day: date | None, at: str, *, first_revision: bool) -> HoldingsRow | None:
    """Those of exactly that live day, or of the last. None leaves every other case to `held_on`."""
    with connection.cursor() as cursor:
        cursor.execute(_HOLDINGS, {"index": index_id, "day": day, "at": at})
        rows = cursor.fetchall()
    return HoldingsRow(*rows[0 if first_revision else -1]) if rows else None


def track_version(track: Track) -> object:
    """Closes are only ever added and a back-test never changes, so these decide the levels and the divisor log."""
    closes = DailyClose.objects.filter(index_id=track.definition.id)
    published = closes.aggregate(Count("pk"), Max("published_at")) if track.live else None
    backtest = (track.backtest.pk, track.backtest_basis) if track.backtest else None
    return published, track.live_from, track.currency, backtest

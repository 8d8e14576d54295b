"""Every check, in one call."""

from datetime import date

from methodologies.data.market import Market
from methodologies.quality import dividends, drops, jumps, reference, scores, sessions, stale
from methodologies.quality.closes import Closes
from methodologies.quality.findings import Finding, Severity

_OF_MARKET = (
    dividends.duplicate_dividends,
    sessions.actions_on_closed_days,
    reference.share_count_jumps,
    reference.bad_identifiers,
    reference.short_lists,
    reference.short_fx,
    drops.coverage_drops,
    scores.score_scales,
)
_OF_CLOSES = (
    jumps.price_jumps,
    dividends.early_dividends,
    sessions.exchange_days,
    stale.unchanged_prices,
    stale.stopped_prices,
)


def check_market(market: Market) -> list[Finding]:
    """Warnings first, then the newest first. A check whose datasets are absent finds nothing."""
    found = [finding for check in _OF_MARKET for finding in check(market)]
    if market.has("prices") and len(market.table("prices")):
        closes = Closes(market)
        found += [finding for check in _OF_CLOSES for finding in check(closes)]
    return sorted(found, key=_order)


def _order(finding: Finding) -> tuple[bool, int, str, str]:
    return finding.severity is Severity.NOTE, -(finding.date or date.max).toordinal(), finding.subject, finding.kind

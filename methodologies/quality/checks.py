"""Every check, in one call."""

from collections.abc import Collection
from datetime import date

from methodologies.data.market import Market
from methodologies.quality import dividends, drops, fx, jumps, large_dividends, reference, scores, sessions, stale
from methodologies.quality.closes import in_batches
from methodologies.quality.findings import Check, Finding, Severity
from methodologies.quality.odd_splits import splits_with_odd_ratios

_OF_DATASET = (
    ("corporate_actions", dividends.duplicate_dividends),
    ("corporate_actions", sessions.actions_on_closed_days),
    ("corporate_actions", splits_with_odd_ratios),
    ("shares", reference.share_count_jumps),
    ("shares", reference.float_jumps),
    ("securities", reference.bad_identifiers),
    ("memberships", reference.short_lists),
    ("fx", reference.short_fx),
    ("fx", fx.fx_jumps),
    ("esg_scores", scores.score_scales),
)
_OF_EXCHANGES = (sessions.exchange_days, stale.stopped_prices)
_OF_CLOSES = (jumps.price_jumps, dividends.early_dividends, large_dividends.large_dividends, stale.unchanged_prices)


def check_market(market: Market, datasets: Collection[str] | None = None) -> list[Finding]:
    """Every finding, or only those in `datasets`: warnings first, then the newest first.

    A check whose datasets are absent finds nothing.
    """
    wanted = [name for name in (market.datasets if datasets is None else datasets) if market.has(name)]
    found = [finding for dataset, check in _OF_DATASET if dataset in wanted for finding in check(market)]
    if market.has("memberships"):
        found += drops.coverage_drops(market, wanted)
    if {"prices", "corporate_actions"}.intersection(wanted) and market.has("prices") and len(market.prices.dates):
        found += [finding for closes in in_batches(market) for check in _OF_CLOSES for finding in check(closes)]
        found += [finding for check in _OF_EXCHANGES for finding in check(market)]
    return sorted((each for each in _most_specific(found) if datasets is None or each.dataset in datasets), key=_order)


def _most_specific(found: list[Finding]) -> list[Finding]:
    """A large dividend whose drop comes a session late has a wrong date, and not a wrong amount."""
    early = {(each.subject, each.date) for each in found if each.kind is Check.EARLY_DIVIDEND and each.figures}
    return [each for each in found if each.kind is not Check.LARGE_DIVIDEND or (each.subject, each.date) not in early]


def _order(finding: Finding) -> tuple[bool, int, str, str]:
    return finding.severity is Severity.NOTE, -(finding.date or date.max).toordinal(), finding.subject, finding.kind

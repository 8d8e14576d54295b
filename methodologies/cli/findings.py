"""What the data checks have to say about a command's result."""

from collections.abc import Sequence

from methodologies.cli.arguments import warn
from methodologies.data.market import Market
from methodologies.errors import MethodologyError
from methodologies.quality import Check, Severity, check_market
from methodologies.quality.relevance import Use

# A missed split of 3 for 2 is only a note, yet it moves a level as surely as a larger one.
_NOTES_SHOWN = (Check.PRICE_JUMP, Check.SHARE_COUNT_JUMP)


def print_findings(market: Market, uses: Sequence[Use]) -> None:
    """Oldest first. The result stands even if a dataset that only the checks read is faulty."""
    try:
        found = check_market(market, {name for use in uses for name in use.datasets})
    except MethodologyError as error:
        warn(f"The data checks could not be run: {error}")
        return
    for finding in sorted(found, key=lambda each: (str(each.date or ""), each.subject)):
        is_shown = finding.severity is Severity.WARNING or finding.kind in _NOTES_SHOWN
        if is_shown and any(use.has(finding) for use in uses):
            cited = f" ({finding.cited})" if finding.rows else ""
            warn(f"{finding.subject}: {finding.text}{cited}", finding.severity)

"""Checks on data that is valid but doubtful, and what an index still lacks. Nothing here changes a calculation."""

from methodologies.quality.checks import check_market
from methodologies.quality.coverage import Coverage, dataset_coverage, late_after
from methodologies.quality.findings import Check, Finding, Severity
from methodologies.quality.needs import Needs, needs_of
from methodologies.quality.readiness import Gap, Readiness, readiness

__all__ = [
    "Check",
    "Coverage",
    "Finding",
    "Gap",
    "Needs",
    "Readiness",
    "Severity",
    "check_market",
    "dataset_coverage",
    "late_after",
    "needs_of",
    "readiness",
]

"""A change's terms, worked out on the stored data as the rows of an import."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from indexapp.marketdata.comparing import Comparison
from indexapp.marketdata.identity import companies, securities
from indexapp.marketdata.identity.edits import Edits
from indexapp.marketdata.identity.matches import remembered
from indexapp.marketdata.identity.plans import Plan
from indexapp.marketdata.snapshots import unreadable_datasets
from methodologies import DataError
from methodologies.host import FileOutcome, Reading

FILE_NAME = "change-of-identity.json"
"""The terms are kept as the import's original."""


def _forget(plan: Plan, security_id: str, identifier: str) -> None:
    match = remembered().get(identifier)
    if match is None or match.security_id != security_id:
        raise DataError(f"{identifier} is no longer matched to this security.")
    # A match that overruled a doubt is also kept under a key that adds the doubt in brackets.
    own = (key for key, each in remembered().items() if each.security_id == security_id)
    plan.aliases = {key: "" for key in own if key == identifier or key.startswith(f"{identifier} (")}
    plan.notes.append(
        f"Later files that name {identifier} are matched afresh. Rows that are stored already stay where they are: to "
        f"be rid of them, withdraw the imports that brought them, from import {match.import_id} on."
    )


KINDS: dict[str, Callable[..., None]] = {
    "join_company": companies.join_company,
    "join_securities": securities.join_securities,
    "split_company": companies.split_company,
    "split_security": securities.split_security,
    "forget": _forget,
}


def worked_out(change: dict[str, Any]) -> tuple[dict[str, Any], list[tuple[FileOutcome, list[Comparison]]]]:
    """The change with its `notes`, `moves`, `security_ids` and `ended`, and its rows as those of one file."""
    terms = change["terms"]
    if change["kind"] != "forget" and (causes := unreadable_datasets()):
        # Rows that stayed under an old id would be another security's, or nobody's, once they could be read again.
        raise DataError(" ".join(["A change of identity must move the rows of every dataset.", *causes.values()]))
    plan = Plan(Edits([terms[name] for name in ("security_id", "other_id") if name in terms]))
    KINDS[change["kind"]](plan, **terms)
    found = plan.edits.comparisons(FILE_NAME)
    outcome = FileOutcome(FILE_NAME, Reading(FILE_NAME), "Change of identity", resolutions=plan.aliases)
    outcome.tables = [each.table for each in found]
    outcome.rejected = {each.table.dataset.name: 0 for each in found}
    results = {
        "notes": plan.notes,
        "moves": [asdict(move) for move in plan.moves],
        "security_ids": sorted({terms["security_id"], *plan.security_ids}),
        "ended": sorted(plan.ended),
    }
    return change | results, [(outcome, found)]

"""Publishing a rebalance, and its pro-forma files before and after."""

from typing import Any

from django.db import transaction

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.distribution.announcements import announce
from indexapp.distribution.files import add_file, file_name
from indexapp.distribution.layouts.constituents import FORMATS, ConstituentList, from_csv
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.distribution.removal_lists import AfterRemoval, last_of_each_day, standing_removals
from indexapp.rebalances.models import STANDING, Rebalance, Status
from indexapp.rebalances.permissions import require
from indexapp.rebalances.services.deciding import mark_published
from indexapp.rebalances.services.freshness import await_check
from methodologies import EventKind
from methodologies.host import counted, listing


def publish(
    user: User,
    rebalance: Rebalance,
    result_hash: str | None = None,
    *,
    accept_new_data: bool = False,
    checked_inputs: str = "",
) -> Rebalance:
    """The status and every file appear together, or not at all."""
    require(user, "publish", rebalance)
    await_check(rebalance)
    with transaction.atomic():
        rebalance = mark_published(user, rebalance, result_hash, accept_new_data, checked_inputs)
        issue(rebalance, _approved_list(rebalance), _why_it_replaces(rebalance))
        _announce(rebalance)
        _revise_later_removals(rebalance)
    return rebalance


def _why_it_replaces(rebalance: Rebalance) -> str:
    if rebalance.kind == EventKind.REMOVAL and not rebalance.corrects_id:
        return "Another removal takes effect on the same day, and this file reflects them all."
    return "The committee approved a corrected result."


def _revise_later_removals(published: Rebalance) -> None:
    later = standing_removals(published.index_id).filter(effective_date__gte=published.effective_date)
    for after in map(AfterRemoval.of, last_of_each_day(later)):
        if after.source == published and after.removal != published:
            why = f"It now follows from the {published.get_kind_display()} of {published.effective_date}."
            reissue(after.removal, after.constituents(), why)
        else:
            drop_leavers(after)


def drop_leavers(after: AfterRemoval) -> None:
    """Revise a removal's file if it lists a company that leaves by then. Its prices and adjustments are kept."""
    removal = after.removal
    if (file := latest_file(removal, "csv")) is None:
        return
    issued = from_csv(bytes(file.content), removal.index_id, removal.index_name)
    if names := list(dict.fromkeys(issued.lines["name"][issued.lines.index.isin(after.leavers)])):
        why = f"It no longer lists {listing(names, most=5)}, which another removal takes out by then."
        reissue(removal, after.without_leavers(issued), why)


def reissue(rebalance: Rebalance, constituents: ConstituentList, why: str, **details: Any) -> None:
    """A new revision under the same approval, which clients are told of. `details` go to the audit log."""
    issue(rebalance, constituents, why)
    announce(rebalance.index_id, f"{rebalance}: pro-forma reissued", why, rebalance)
    audit.record(None, "rebalance.reissued", rebalance, f"Reissued the pro-forma. {why}", **details)


def _announce(rebalance: Rebalance) -> None:
    assert rebalance.run is not None
    summary = rebalance.run.summary
    changes = f"{counted(summary['additions'], 'addition')} and {counted(summary['deletions'], 'deletion')}"
    when = f"after the close of {rebalance.effective_date}"
    sentences = [
        f"The {rebalance.get_kind_display()} takes effect {when}, with {changes}.",
        "It replaces the pro-forma published earlier for that day." if rebalance.replaces_id else "",
        rebalance.client_notice,
        *(f"By exception to the methodology: {each['wording']}" for each in summary["exceptions"]),
    ]
    announce(rebalance.index_id, str(rebalance), " ".join(filter(None, sentences)), rebalance)


def _file_kind(rebalance: Rebalance) -> FileKind:
    return FileKind.REMOVAL if rebalance.kind == EventKind.REMOVAL else FileKind.PROFORMA


def issue(rebalance: Rebalance, constituents: ConstituentList, why: str) -> None:
    if constituents.lines.empty:
        raise Refused(f"The {rebalance.index_name} would have no constituent left after {rebalance.effective_date}.")
    for format, write in FORMATS.items():
        day = rebalance.effective_date
        add_file(rebalance.index_id, _file_kind(rebalance), day, format, write(constituents), why, rebalance)


def _approved_list(rebalance: Rebalance) -> ConstituentList:
    if rebalance.run is None or rebalance.status == Status.CALCULATING:
        raise Refused(f"This rebalance has no result; its status is {rebalance.status}.")
    if rebalance.kind == EventKind.REMOVAL:
        return AfterRemoval.of(rebalance).constituents()
    dates = (rebalance.effective_date, rebalance.price_date)
    return ConstituentList(rebalance.index_id, rebalance.index_name, *dates, rebalance.run.constituents())


def latest_file(rebalance: Rebalance, format: str) -> PublishedFile | None:
    """A day's removals share one file, so each of them gives its last revision."""
    files = rebalance.files.all()
    if rebalance.kind == EventKind.REMOVAL and rebalance.status in STANDING:
        day = rebalance.effective_date
        files = PublishedFile.objects.filter(index_id=rebalance.index_id, kind=FileKind.REMOVAL, date=day)
    return files.filter(format=format).defer("content").order_by("revision").last()


def proforma(rebalance: Rebalance, format: str) -> tuple[str, bytes]:
    """The name and content of its latest published file or, before publication, of a file marked as a draft."""
    if published := latest_file(rebalance, format):
        return published.name, bytes(published.content)
    name = file_name(rebalance.index_id, _file_kind(rebalance), rebalance.effective_date, format, "DRAFT")
    return name, FORMATS[format](_approved_list(rebalance))

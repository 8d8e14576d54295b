"""Publishing a rebalance, and its pro-forma files before and after."""

from django.db import transaction

from indexapp.accounts.models import User
from indexapp.core.errors import Refused
from indexapp.distribution.announcements import announce
from indexapp.distribution.files import add_file, file_name
from indexapp.distribution.layouts.constituents import FORMATS, ConstituentList
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.rebalances.models import Rebalance, Status
from indexapp.rebalances.permissions import require
from indexapp.rebalances.services.deciding import mark_published
from indexapp.rebalances.services.freshness import await_check
from methodologies import EventKind
from methodologies.phrases import counted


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
        issue(rebalance, _approved_list(rebalance), "The committee approved a corrected result.")
        _announce(rebalance)
    return rebalance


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
    for format, write in FORMATS.items():
        day = rebalance.effective_date
        add_file(rebalance.index_id, _file_kind(rebalance), day, format, write(constituents), why, rebalance)


def _approved_list(rebalance: Rebalance) -> ConstituentList:
    if rebalance.run is None or rebalance.status == Status.CALCULATING:
        raise Refused(f"This rebalance has no result; its status is {rebalance.status}.")
    dates = (rebalance.effective_date, rebalance.price_date)
    return ConstituentList(rebalance.index_id, rebalance.index_name, *dates, rebalance.run.constituents())


def latest_file(rebalance: Rebalance, format: str) -> PublishedFile | None:
    return rebalance.files.filter(format=format).defer("content").order_by("revision").last()


def proforma(rebalance: Rebalance, format: str) -> tuple[str, bytes]:
    """The name and content of its latest published file or, before publication, of a file marked as a draft."""
    if published := latest_file(rebalance, format):
        return published.name, bytes(published.content)
    name = file_name(rebalance.index_id, _file_kind(rebalance), rebalance.effective_date, format, "DRAFT")
    return name, FORMATS[format](_approved_list(rebalance))

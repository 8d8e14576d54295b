"""Adding to what clients can download."""

import hashlib
from datetime import date

from indexapp.distribution.layouts.tabbed import tabbed
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.rebalances.models import Rebalance


def file_name(index_id: str, kind: FileKind, day: date, format: str, mark: str = "") -> str:
    return f"{index_id}_{day:%Y%m%d}_{kind.value}{'_' if mark else ''}{mark}.{format}"


def add_file(
    index_id: str,
    kind: FileKind,
    day: date,
    format: str,
    content: bytes,
    why: str,
    rebalance: Rebalance | None = None,
    *,
    retracts: bool = False,
) -> PublishedFile:
    """A first file, or a revision that says `why` it replaces the last. A daily file that is the same is kept.

    The caller holds the index's lock.
    """
    digest = hashlib.sha256(content).hexdigest()
    earlier = PublishedFile.objects.filter(index_id=index_id, kind=kind, date=day, format=format)
    last = earlier.defer("content").order_by("revision").last()
    if (
        last
        and (last.sha256, last.retracts) == (digest, retracts)
        and last.rebalance_id == (rebalance.pk if rebalance else None)
    ):
        return last
    revision = last.revision + 1 if last else 1
    return PublishedFile.objects.create(
        index_id=index_id,
        kind=kind,
        format=format,
        date=day,
        revision=revision,
        retracts=retracts,
        replaces=last,
        note=f"Replaces {last.name}. {why}" if last else "",
        rebalance=rebalance,
        name=file_name(index_id, kind, day, format, f"r{revision}" if last else ""),
        sha256=digest,
        content=content,
    )


def retract_files(index_id: str, day: date, why: str) -> None:
    """Replace a day's daily files by revisions with their header and no rows. The caller holds the index's lock."""
    for last in PublishedFile.objects.filter(index_id=index_id, date=day, rebalance=None).latest_revisions():
        header = bytes(last.content).decode().partition("\n")[0].split("\t")
        add_file(index_id, FileKind(last.kind), day, last.format, tabbed(header, 0, {}), why, retracts=True)

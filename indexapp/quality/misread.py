"""Findings for what an earlier release misread."""

from collections.abc import Iterator

import pandas as pd
from django.db.models import Q

from indexapp.core.frames import unpack
from indexapp.marketdata.identity.following import after_changes, current_moves
from indexapp.marketdata.misreadings.descriptions import Fix, fixed
from indexapp.marketdata.misreadings.differences import among
from indexapp.marketdata.misreadings.originals import older_imports
from indexapp.marketdata.models import READER, Misreading
from methodologies import Market
from methodologies.host import Check, Finding, Severity, dataset_named


def misread_findings(market: Market) -> Iterator[Finding]:
    """Those whose import still stands unmended, and whose values no later data has replaced."""
    # Reading again leaves companies as they are.
    unmended = Q(rereading__data_import__in=older_imports()) | ~Q(kin=[])
    found = Misreading.objects.filter(unmended, rereading__reader=READER, rereading__data_import__withdrawal=None)
    told = set()
    for each in found.select_related("file").order_by("pk"):
        # Every later list repeats a changed name.
        figures = (each.reused, each.name) if each.reused else (each.pk,)
        if figures not in told and _holds(each, market):
            told.add(figures)
            file, ids = each.file, tuple(each.security_ids)
            subject = ids[0] if len(ids) == 1 else f"Import {file.data_import_id}"
            # A finding on memberships is about a whole list, and this one is about securities.
            dataset = "securities" if file.dataset == "memberships" else file.dataset
            about = (Check.MISREAD_IMPORT, Severity.WARNING, dataset, subject, ids, each.date, each.until)
            yield Finding(*about, each.text, ((str(file), each.row),), figures)


def _holds(misreading: Misreading, market: Market) -> bool:
    if misreading.reused:
        return not any(move.day and move.old == misreading.reused for _, move in current_moves())
    if misreading.kin:
        company = market.latest_securities()["company_id"].to_dict()
        known = (each for each in misreading.kin if each[0] in company and each[1] in company)
        return any((company[one] == company[other]) != together for one, other, together in known)
    if misreading.fixes:
        rows = market.table("securities")
        return not fixed(rows, [Fix(*each) for each in misreading.fixes]).equals(rows)
    dataset = dataset_named(misreading.file.dataset)
    sample = after_changes(dataset, unpack(misreading.records))
    if dataset.name == "prices":
        closes = market.prices.rows(sample["security_id"].unique().tolist())
        return not sample.merge(closes, on=["date", "security_id", "close"]).empty
    rows = market.table(dataset.name)
    sample = sample.astype(
        {name: rows[name].dtype for name in sample if not isinstance(rows[name].dtype, pd.CategoricalDtype)}
    )
    return bool(among(dataset, sample, rows[rows[dataset.dated_by].isin(sample[dataset.dated_by])]).any())

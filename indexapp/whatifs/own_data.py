"""A list or a score that an analyst brings while building an index. It goes through the usual upload and preview."""

import csv
import io
import re
from datetime import date
from typing import IO

from indexapp.accounts.models import User
from indexapp.marketdata import previews
from indexapp.marketdata.models import FACTS, Delivery
from indexapp.marketdata.snapshots import current_files
from methodologies import Definition
from methodologies.host import Rule

DATASET_OF = {"list": "designations", "score": "company_measures"}
_OWN_OF_KIND = {"designated": "list", "company_measure": "score"}


def imported_names(own: str) -> list[str]:
    """Of the lists, or of the scores, that have rows in an import which has not been withdrawn."""
    rows = FACTS[DATASET_OF[own]]._default_manager.filter(file__in=current_files())
    return list(rows.order_by("name").values_list("name", flat=True).distinct())


def rules_without_data(definition: Definition) -> list[Rule]:
    """Those that read a list or score of which nothing is imported, as when its upload was never confirmed."""
    rules = [rule for rule in definition.versions[-1].rules if rule.kind in _OWN_OF_KIND]
    known = {kind: imported_names(_OWN_OF_KIND[kind]) for kind in {rule.kind for rule in rules}}
    return [rule for rule in rules if getattr(rule, "name", "") not in known[rule.kind]]


def pasted_list(text: str) -> bytes:
    """As a CSV file. Commas part tickers and codes, but not a name such as "Acme, Inc."."""
    entries: list[str] = []
    for line in filter(None, map(str.strip, re.split(r"[\r\n\t;]", text))):
        parts = [part.strip() for part in line.split(",") if part.strip()]
        entries += parts if line.isupper() and not any(" " in part or part == "INC." for part in parts) else [line]
    file = io.StringIO()
    csv.writer(file).writerows([("Identifier", "Value"), *((each, "true") for each in dict.fromkeys(entries))])
    return file.getvalue().encode()


def upload(user: User, own: str, name: str, since: date, filename: str, content: bytes | IO[bytes]) -> Delivery:
    options = {"dataset": DATASET_OF[own], "own": own, "name": name, "date": str(since), "layout": "none"}
    # A saved mapping would give this name to the next file with the same headers.
    return previews.upload(user, [(filename, content)], {filename: options | {"saved": "no", "remember": "no"}})

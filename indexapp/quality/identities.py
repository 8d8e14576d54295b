"""What a security is known by, where each identifier came from, and which other lines its company has."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Any

from django.contrib.postgres.aggregates import StringAgg
from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, TextField, Value, When
from django.db.models.functions import Concat, Trim

from indexapp.core.errors import InvalidInput
from indexapp.marketdata.identity.following import current_moves
from indexapp.marketdata.identity.matches import key_of, remembered
from indexapp.marketdata.models import Import
from indexapp.marketdata.models.securities import Security
from indexapp.marketdata.repeats import current_securities
from indexapp.quality.facts import latest_securities
from methodologies.host import listing, listing_of

_KINDS = {"ticker": "Ticker", "isin": "ISIN", "cusip": "CUSIP", "sedol": "SEDOL", "name": "Name"}


@dataclass(frozen=True)
class Identifier:
    """It holds from `since` to `until`; None means the start, and still. `row` is the first that states it."""

    kind: str
    value: str
    since: date | None
    until: date | None
    row: dict[str, Any]


def identifiers(history: list[dict[str, Any]], delisted: date | None) -> list[Identifier]:
    """`history` is a security's rows, newest first."""
    found = []
    for column, kind in _KINDS.items():
        end = delisted
        for (value, _), same in groupby(history, lambda row: (row[column], column == "ticker" and row["exchange"])):  # noqa: B023
            *_, first = same
            if value:
                found.append(Identifier(kind, value, first["date"], end and end - timedelta(1), first))
            end = first["date"]
    return found


def matches_of(security_id: str) -> list[dict[str, Any]]:
    own = {key: match.import_id for key, match in remembered().items() if match.security_id == security_id}
    imports = Import.objects.select_related("by").in_bulk(own.values())
    return [{"identifier": key, "record": imports[pk]} for key, pk in sorted(own.items())]


def changes_of(security_id: str) -> QuerySet[Import]:
    changes = Import.objects.filter(change__security_ids__contains=[security_id])
    return changes.select_related("by", "withdrawal").order_by("-pk")


def joined_into(security_id: str) -> tuple[int, str] | None:
    """The import that ended the id, and the security that took its rows."""
    ends = ((pk, move) for pk, move in reversed(current_moves()) if move.of == "security" and not move.day)
    return next(((pk, move.new) for pk, move in ends if move.old == security_id), None)


def _on_market(text: str) -> Q:
    """The lines of a ticker that names its market, such as `QQA.L`."""
    named = listing_of(text)
    return Q(ticker__iexact=named.ticker, listing_country=named.country) if named.country else Q(pk=0)


def with_other_names(rows: QuerySet[Security], searched: str) -> QuerySet[Security]:
    """With `also_known_as`: the identifiers of a security's other rows, and the search itself if that names it."""
    others = current_securities().filter(security_id=OuterRef("security_id")).exclude(pk=OuterRef("pk"))
    text = Concat(*(part for name in _KINDS for part in (name, Value(" "))), output_field=TextField())
    former = others.order_by().values("security_id").annotate(all=StringAgg(text, "", distinct=True)).values("all")
    match = remembered().get(key_of(searched)) if searched.strip() else None
    named = _on_market(searched.strip()) | Q(security_id=match.security_id if match else "")
    exact = Case(When(named, then=Value(searched)), default=Value(""))
    return rows.annotate(also_known_as=Trim(Concat(Subquery(former), exact, output_field=TextField())))


def find_security(text: str, other_than: str) -> Security:
    """By id, or else by a code, ticker or name."""
    fields = ("security_id", "isin__iexact", "cusip__iexact", "sedol__iexact", "ticker__iexact", "name__iexact")
    rows = latest_securities().exclude(security_id=other_than).order_by("security_id")
    for condition in (*(Q(**{field: text}) for field in fields), _on_market(text), Q(name__icontains=text)):
        if len(found := list(rows.filter(condition)[:6])) > 1:
            named = listing((f"{each.security_id} ({each.name})" for each in found[:5]), "or")
            raise InvalidInput(f"{text!r} could be {named}{', among others' if found[5:] else ''}. Give the id.")
        if found:
            return found[0]
    raise InvalidInput(f"No other security has the id, code, ticker or name {text!r}.")

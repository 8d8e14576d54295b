"""One search across what a person may see. A thing is found by every word that pages use to name it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Expression, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import TruncDate
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from indexapp.accounts.access import signed_in
from indexapp.accounts.models import Organisation, User
from indexapp.controversies.models import Case, Category
from indexapp.core.names import exchange_name
from indexapp.core.tables import cells
from indexapp.corrections.models import CorrectionCase
from indexapp.desk.names import CORRECTION_PARTS, Part, index_names, joined, looked_up, record_names
from indexapp.desk.search_words import Words
from indexapp.distribution.models import Announcement, AnnouncementDraft
from indexapp.indices.catalogue import visible_definitions, visible_volatility
from indexapp.marketdata.models import Delivery, Import
from indexapp.marketdata.repeats import current_securities
from indexapp.quality.facts import latest_rows, security_address
from indexapp.rebalances.models import Rebalance
from indexapp.whatifs.models import WhatIf

_MOST = 20
_SECURITY_FIELDS = ("name", "ticker", "security_id", "company_id", "isin", "cusip", "sedol")
Hit = tuple[str, str, str]


@dataclass(frozen=True)
class Group:
    """One kind of record. It is searched by its name, its `detail`, and what is `also` said of it."""

    title: str
    rows: QuerySet[Any]
    address: Callable[[int, str], str]
    detail: F | Expression
    also: tuple[Part, ...] = ()


def _page(route: str) -> Callable[[int, str], str]:
    return lambda pk, _: reverse(route, args=[pk])


def _announcement(_: int, title: str) -> str:
    return f"{reverse('announcements')}?{urlencode({'q': title})}"


def _groups(user: User, indices: Mapping[str, str]) -> Iterator[Group]:
    index, status = looked_up("index_id", indices), F("status")
    if user.is_committee:
        also = ("rebalance", F("pk"), F("index_id"))
        yield Group("Rebalances", Rebalance.objects.all(), _page("rebalance"), status, also)
        category = looked_up("category", {value: str(label) for value, label in Category.choices})
        yield Group("Controversies", Case.objects.all(), _page("case"), category, (F("company_id"), F("evidence")))
        yield Group(
            "What-ifs", WhatIf.objects.all(), _page("whatif"), status, ("whatif", looked_up("base_id", indices))
        )
        touched = (part._default_manager.filter(case=OuterRef("pk")).values_list(index) for part in CORRECTION_PARTS)
        corrected = tuple(map(ArraySubquery, touched))
        yield Group(
            "Corrections", CorrectionCase.objects.all(), _page("correction-case"), TruncDate("found_at"), corrected
        )
        yield Group("Imports", Import.objects.all(), _page("import"), TruncDate("at"))
        yield Group("Uploads", Delivery.objects.filter(data_import=None), _page("delivery"), status)
        drafts = AnnouncementDraft.objects.all()
        yield Group("Announcement drafts", drafts, _page("announcement-draft"), F("state"), ("announcement draft",))
    if user.is_committee or user.is_client:
        announcements = Announcement.objects.visible_to(user).once_each()
        yield Group("Announcements", announcements, _announcement, TruncDate("published_at"), ("announcement", index))
    if user.is_admin:
        yield Group("People", User.objects.all(), _page("person-edit"), F("organisation__name"), (F("email"),))
        yield Group("Organisations", Organisation.objects.all(), _page("organisation"), Value(""))


def _spaced(*parts: Part) -> Expression:
    return joined(*(each for part in parts for each in (part, " ")))


def _records(group: Group, name: Expression, words: Words) -> list[Hit]:
    """The one whose number is typed comes first, then the newest."""
    rows = group.rows.alias(searched=_spaced(name, group.detail, *group.also), numbered=Q(pk__in=(0, *words.numbers)))
    best = rows.filter(words.condition("searched")).order_by("-numbered", "-pk")
    return [
        (text, cells.words(detail), group.address(pk, text))
        for pk, text, detail in best.values_list("pk", name, joined(group.detail))[: _MOST + 1]
    ]


def _indices(user: User, words: Words) -> list[Hit]:
    named = [
        (
            each.id,
            each.name,
            each.family_title,
            [ticker for kinds in each.tickers.values() for ticker in kinds.values()],
        )
        for each in visible_definitions(user)
    ]
    named += [(each.id, each.name, "", [each.ticker]) for each in visible_volatility(user)]
    return [
        (name, family, reverse("index", args=[index_id]))
        for index_id, name, family, tickers in sorted(named, key=lambda each: len(each[1]))
        if words.all_in(" ".join([index_id, name, *tickers]))
    ]


def _securities(text: str, words: Words) -> list[Hit]:
    rows = current_securities().alias(searched=_spaced(*map(F, _SECURITY_FIELDS))).filter(words.condition("searched"))
    exact = Q(ticker__iexact=text.split()[0]) | Q(security_id=text) | Q(name__iexact=text)
    best = latest_rows(rows).alias(exact=exact).order_by("-exact", "name")[: _MOST + 1]
    return [
        (each.name, f"{each.ticker}, {exchange_name(each.exchange)}", security_address(each.security_id))
        for each in best
    ]


def search(request: HttpRequest) -> HttpResponse:
    user, text = signed_in(request), request.GET.get("q", "").replace("\0", "").strip()
    words, groups = Words.of(text), {}
    if words.patterns:
        indices = index_names()
        names = record_names(indices)
        groups["Indices"] = _indices(user, words)
        groups["Securities"] = _securities(text, words) if user.is_committee else []
        groups |= {each.title: _records(each, names[each.rows.model], words) for each in _groups(user, indices)}
    found = [(title, hits[:_MOST], len(hits) > _MOST) for title, hits in groups.items() if hits]
    return render(request, "desk/search.html", {"text": text, "groups": found})

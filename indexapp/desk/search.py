"""One search across what a person may see."""

from urllib.parse import quote

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from indexapp.accounts.access import signed_in
from indexapp.accounts.models import User
from indexapp.controversies.models import Case
from indexapp.indices.catalogue import visible_definitions, visible_volatility
from indexapp.marketdata.repeats import standing_securities
from indexapp.quality.facts import latest_rows
from indexapp.rebalances.models import Rebalance

_MOST = 20
Hit = tuple[str, str, str]


def _all_words(words: list[str], *fields: str) -> Q:
    return Q(*(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR) for word in words))


def _indices(user: User, words: list[str]) -> list[Hit]:
    named = [
        (each.id, each.name, " ".join(ticker for kinds in each.tickers.values() for ticker in kinds.values()))
        for each in visible_definitions(user)
    ]
    named += [(each.id, each.name, each.ticker) for each in visible_volatility(user)]
    return [
        (name, index_id, reverse("index", args=[index_id]))
        for index_id, name, tickers in named
        if all(word.lower() in f"{index_id} {name} {tickers}".lower() for word in words)
    ]


def _securities(words: list[str]) -> list[Hit]:
    rows = standing_securities().filter(_all_words(words, "name", "ticker", "security_id", "isin", "cusip", "sedol"))
    exact = Q(ticker__iexact=words[0]) | Q(security_id=words[0])
    best = latest_rows(rows).alias(exact=exact).order_by("-exact", "name")[: _MOST + 1]
    return [
        (each.name, f"{each.ticker}, {each.exchange}", f"{reverse('security')}?id={quote(each.security_id, safe='')}")
        for each in best
    ]


def _rebalances(words: list[str]) -> list[Hit]:
    rows = Rebalance.objects.filter(_all_words(words, "index_name", "index_id", "effective_date", "kind"))
    return [
        (str(each), each.status, each.get_absolute_url())
        for each in rows.defer("judgements").order_by("-pk")[: _MOST + 1]
    ]


def _cases(words: list[str]) -> list[Hit]:
    rows = Case.objects.filter(_all_words(words, "company_name", "company_id", "evidence")).order_by("-pk")
    return [(str(each), each.get_category_display(), each.get_absolute_url()) for each in rows[: _MOST + 1]]


def search(request: HttpRequest) -> HttpResponse:
    user, text = signed_in(request), request.GET.get("q", "").replace("\0", "").strip()
    words, groups = text.split()[:10], {}
    if words:
        groups["Indices"] = _indices(user, words)
    if words and user.is_committee:
        groups |= {"Securities": _securities(words), "Rebalances": _rebalances(words), "Controversies": _cases(words)}
    found = [(title, hits[:_MOST], len(hits) > _MOST) for title, hits in groups.items() if hits]
    return render(request, "desk/search.html", {"text": text, "groups": found})

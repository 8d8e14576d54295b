"""Asks every route as every role, and keeps what each answered and what it wrote."""

import re
from dataclasses import dataclass
from http.cookies import SimpleCookie

from django.contrib.messages import ERROR, get_messages
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from indexapp.accounts.models import User
from indexapp.accounts.services import issue_token
from tests.routes.bodies import WHY, bodies
from tests.routes.table import EVERYONE, ROUTES

WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)', re.IGNORECASE)
TOKEN_USE = re.compile(r"\s*UPDATE accounts_token\s+SET uses_that_minute")
REBALANCES = ("draft", "submitted", "approved", "published", "foreign")
# What a client must not find, in the place of each thing that they may read.
HIDDEN = {"index": ["other_index"], "file": ["foreign_file"]}
# Things of one kind in different states. Each is put in every address that takes any of them.
KINDS = (
    ("index", "other_index", "new_index", "vix_index"),
    (*REBALANCES, "failed"),
    ("whatif", "proposal", "stale_whatif"),
    ("upload", "bad_upload"),
)


@dataclass(frozen=True)
class Answer:
    """After redirects, for a GET. `queries` is the most that any one of its requests made."""

    route: str
    role: str
    method: str
    address: str
    status: int
    headers: dict
    content: bytes
    queries: int
    wrote: frozenset
    error: str
    sent_to_sign_in: bool

    @property
    def is_page(self):
        return self.status == 200 and self.content[:40].lstrip().lower().startswith(b"<!doctype html")

    def __repr__(self):
        return f"{self.role} {self.method} {self.address} ({self.route}): {self.status} {self.error} {set(self.wrote)}"


def routes(patterns=None):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        yield from routes(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern]


class Visitor:
    def __init__(self, role):
        self.role, self.client, self.bearer = role, Client(raise_request_exception=False), {}
        if role != "anonymous":
            user = User.objects.get(username=role)
            self.client.force_login(user)
            self.bearer = {"Authorization": f"Bearer {issue_token(None, user)}"}
        self.session = {name: cookie.value for name, cookie in self.client.cookies.items()}

    def ask(self, route, method, address, body=None):
        queries, wrote, target = 0, set(), address
        with transaction.atomic():
            for _ in range(3):
                response, statements = self._send(method, target, body)
                queries = max(queries, len(statements))
                wrote |= {found[1] for sql in statements if (found := WRITE.match(sql)) and not TOKEN_USE.match(sql)}
                target = response.get("Location", "")
                to_sign_in = target.startswith(reverse("login"))
                if method != "GET" or not target or to_sign_in:
                    break
            transaction.set_rollback(True)
        error = " ".join(str(each) for each in get_messages(response.wsgi_request) if each.level == ERROR)
        shown = response.status_code, dict(response.headers), response.getvalue()
        return Answer(route, self.role, method, address, *shown, queries, frozenset(wrote), error, to_sign_in)

    def _send(self, method, address, body):
        statements, api = [], address.startswith("/api/")

        def noting(execute, sql, *others):
            statements.append(str(sql))
            return execute(sql, *others)

        self.client.cookies = SimpleCookie({} if api else self.session)
        options = {"headers": self.bearer} if api else {}
        if api and body is not None and "files" not in body:
            options["content_type"] = "application/json"
        with connection.execute_wrapper(noting):
            return getattr(self.client, method.lower())(address, body, **options), statements


@dataclass
class Walk:
    reads: list
    writes: list
    hidden: list
    swapped: list


def walk(world):
    def address(name, objects):
        path = reverse(name, args=[getattr(world[each], "pk", world[each]) for each in objects])
        return f"{path}?{ROUTES[name].query}".rstrip("?")

    found, sent = Walk([], [], [], []), bodies(world)
    visitors = {role: Visitor(role) for role in sorted(EVERYONE)}
    for pattern in routes():
        if (name := pattern.name) not in ROUTES:
            continue
        route, body = ROUTES[name], sent.get(name, WHY)
        first, *others = (objects.split() for objects in route.of.split(","))
        verb = "PATCH" if "patch" in getattr(pattern.callback, "actions", {}) else "POST"
        for role, visitor in visitors.items():
            for objects in [first, *others] if role in route.read else [first]:
                found.reads.append(visitor.ask(name, "GET", address(name, objects)))
            found.writes.append(visitor.ask(name, verb, address(name, first), body))
        for other in _hidden(route, first):
            method, data = ("GET", None) if route.read else (verb, body)
            found.hidden.append(visitors["client"].ask(name, method, address(name, [other, *first[1:]]), data))
        for other in (each for kind in KINDS if first and first[0] in kind for each in kind if each != first[0]):
            for method, data in (("GET", None), (verb, body))[: 1 + bool(route.write)]:
                asker = visitors[min(route.write) if data else "analyst"]
                found.swapped.append(asker.ask(name, method, address(name, [other, *first[1:]]), data))
    return found


def _hidden(route, objects):
    if objects and objects[0] in REBALANCES:
        return ["approved", "foreign"]
    return HIDDEN.get(objects[0], []) if objects and "client" in route.read else []

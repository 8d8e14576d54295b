"""One walk of every route, and what must hold of its answers."""

import re
from collections import Counter

import pytest
from django.db import transaction
from django.urls import resolve

from tests.routes import world
from tests.routes.pages import findings, offers, prose, worth_checking
from tests.routes.table import ACCOUNTS, ROUTES
from tests.routes.walk import routes, walk

pytestmark = pytest.mark.django_db

OWN_ACCOUNT = {"login", "logout", "password-change", "tokens"}
# A download is recorded; one of an evidence pack is audited too.
LOGS = {"distribution_download", "core_auditevent"}


@pytest.fixture(scope="module")
def answers(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        found = walk(world.build())
        transaction.set_rollback(True)
    return found


def turned_away(answer):
    if answer.role == "anonymous":
        return answer.sent_to_sign_in or answer.status in (401, 405)
    return answer.status in (403, 404, 405)


def none(answers):
    found = list(answers)
    assert not found, "\n".join(map(repr, found))


def test_every_route_has_one_expectation_and_every_expectation_a_route():
    assert Counter(pattern.name for pattern in routes()) == Counter(ROUTES.keys())


def test_no_request_breaks_the_server(answers):
    # The health check says 503, as no worker runs here.
    everything = answers.reads + answers.writes + answers.hidden + answers.swapped
    none(each for each in everything if each.status >= 500 and (each.route, each.status) != ("healthz", 503))


def test_a_route_is_read_by_its_readers_and_nobody_else(answers):
    def as_expected(answer):
        if answer.role not in ROUTES[answer.route].read:
            return turned_away(answer)
        return answer.status == (503 if answer.route == "healthz" else 200)

    none(each for each in answers.reads if not as_expected(each))
    none(each for each in answers.reads if each.wrote - LOGS)


def test_the_same_request_works_for_a_routes_writers_and_changes_nothing_for_others(answers):
    def as_expected(answer):
        route = ROUTES[answer.route]
        if answer.role in route.write:
            return answer.wrote and answer.status < 400 and not answer.error
        if not route.write and answer.role in route.read:
            return not answer.wrote - LOGS
        return not answer.wrote and (turned_away(answer) or answer.error)

    none(each for each in answers.writes if not as_expected(each))


def test_auditors_clients_and_strangers_never_change_the_committees_data(answers):
    def changed(answer):
        tables = answer.wrote - LOGS
        if answer.route in OWN_ACCOUNT:
            return [each for each in tables if not each.startswith(("accounts_", "django_session"))]
        if answer.role == "auditor":
            return [each for each in tables if not each.startswith(("replay_", "core_job"))]
        return tables

    everything = answers.reads + answers.writes + answers.hidden
    none(each for each in everything if each.role in ("auditor", "client", "anonymous") and changed(each))


def test_for_a_client_unpublished_work_and_other_indices_do_not_exist(answers):
    none(each for each in answers.hidden if each.status != 404)
    for secret in (world.PRIVATE, world.OTHER_INDEX):
        told = [each for each in answers.reads + answers.writes if secret.encode() in each.content]
        assert any(each.role == "auditor" for each in told)
        none(each for each in told if each.role in ("client", "anonymous"))


def test_an_admin_is_given_no_index_data(answers):
    # People and their audit events name the indices that clients are entitled to. The feed is a client's.
    seen = [each for each in answers.reads if each.role == "admin" and each.status == 200]
    none(each for each in seen if world.PRIVATE.encode() in each.content)
    about_people = {*ACCOUNTS, "home", "audit", "api-audit-list", "calendar-feed"}
    none(each for each in seen if each.route not in about_people and world.INDEX.encode() in each.content)


def test_a_page_offers_only_the_links_and_buttons_that_its_reader_may_use(answers):
    def admits(role, method, path):
        name = resolve(path).url_name
        route = ROUTES[name]
        # The walk revokes another's token and takes only one role's step on a batch and on a case.
        # The logo always leads home.
        if name in ("token-revoke", "home") or (name, role) in (("batch", "approver"), ("case-decide", "analyst")):
            return True
        return role in (route.write if method == "POST" else route.read)

    none(
        {
            f"{page.role} on {page.route}: {method} {path}"
            for page in answers.reads
            if page.is_page
            for method, path in offers(page)
            if not admits(page.role, method, path)
        }
    )


def test_no_read_makes_more_queries_than_its_bound(answers):
    over = {each.route: each.queries for each in answers.reads if each.queries > ROUTES[each.route].queries}
    assert over == {}


def test_pages_name_exchanges_parents_and_parameters(answers):
    code = re.compile(r"\b(XNYS|BVMF|sp500|\w+ pct)\b(?![-_.)])|\bb'")
    # Their subject is the data's own columns and values, or the stored words of a job or an event.
    about_data = {"upload", "delivery", "import", "audit", "audit-event", "job", "jobs"}
    pages = [each for each in answers.reads if each.is_page and each.route not in about_data]
    none({f"{each.route}: {found[0]}" for each in pages if (found := code.search(prose(each)))})


def test_axe_finds_nothing_serious_and_no_page_fails_a_script_or_overflows_a_phone(answers):
    pages = worth_checking(answers.reads)
    assert {each.route for each in pages} >= {each.route for each in answers.reads if each.is_page} > {"home", "login"}
    none(findings(pages, answers.reads))

import os
import shutil
from types import SimpleNamespace

import pytest
from django.db import connections

import methodologies
from indexapp.accounts.services import add_person, issue_token
from indexapp.core import audit_chain
from indexapp.instance import environment
from indexapp.marketdata.services import queue_import
from indexapp.rebalances.models import OPEN, Rebalance
from tests.committee import sample
from tests.engine.markets import EVERY_LIST, START
from tests.faults.stack import GATE, Stack, sql
from tests.instance.running import MANAGE

# These need more than the small market has: other currencies, or enough companies for their caps.
BEYOND_THE_MARKET = {"global1200-esg", "south-africa-capped-esg", "sp500-growth-esg", "sp500-value-esg"}
# Its calendar takes each process seconds to build.
LEFT_OUT = {*BEYOND_THE_MARKET, "korea-esg"}


def esg_series():
    definitions = map(methodologies.catalogue_definition, methodologies.catalogue_ids())
    return [each for each in definitions if each.family == "esg" and each.id not in LEFT_OUT]


def market_files():
    """The small market, as the parent of every index of the series."""
    market = sample()
    for universe in {name for each in esg_series() for name in methodologies.parent_universes(each)} - {*EVERY_LIST}:
        market.new_list(START, "ABCDEFG", universe)
    return [(f"{name}.csv", frame.to_csv(index=False).encode()) for name, frame in market.frames().items()]


@pytest.fixture(scope="module")
def market():
    return market_files()


@pytest.fixture(scope="module")
def running_stack(tmp_path_factory, django_db_blocker, market):
    """This process joins the stack too: its models read that database, and its jobs go to that Redis."""
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The fault tests need redis-server on PATH.")
    stack, database = Stack(tmp_path_factory.mktemp("stack")), connections["default"]
    with django_db_blocker.unblock(), pytest.MonkeyPatch.context() as patch:
        database.close()
        for name, value in environment.database(stack.home).items():
            patch.setitem(database.settings_dict, name, value)
        patch.setenv("CELERY_BROKER_WRITE_URL", stack.broker_url)
        try:
            stack.start_database()
            stack.start_redis()
            stack.start_web()
            assert stack.start("setup", *MANAGE, "setup").wait() == 0, (stack.folder / "setup.log").read_text()
            sql(GATE)
            stack.have_workers(1)
            queue_import(None, "the market", market)
            stack.settle()
            stack.until(stack.is_healthy)
            yield stack
        finally:
            stack.close()


@pytest.fixture
def stack(running_stack):
    running_stack.have_workers(1)
    yield running_stack
    running_stack.settle()
    assert audit_chain.verify().problems == []
    # Or the next test's imports would have these checked.
    Rebalance.objects.filter(status__in=OPEN).update(status="rejected")


@pytest.fixture(scope="module")
def people(running_stack):
    """Each has a `token`."""
    found = {}
    for name, role in (("analyst", "analyst"), ("approver", "approver"), ("second", "approver")):
        found[name] = add_person(None, name, [role], must_change_password=False)[0]
        found[name].token = issue_token(None, found[name])
    return SimpleNamespace(**found)

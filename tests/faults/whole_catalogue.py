"""Workers share a run of the whole catalogue. It takes minutes, so only `.ci/run` collects it, by name."""

from datetime import date

import pytest

from indexapp.core.frames import pack
from indexapp.rebalances.models import OPEN, Rebalance
from indexapp.rebalances.services import preparing
from methodologies import catalogue_definition, catalogue_ids, events_between, in_order
from methodologies.demo import generate

SINCE, UNTIL = date(2024, 1, 1), date(2026, 5, 8)


@pytest.fixture(scope="module")
def market():
    return [(f"{name}.parquet", pack(rows)) for name, rows in generate(UNTIL, since=SINCE).items()]


def latest_reconstitution(name):
    events = events_between(catalogue_definition(name), date(2025, 5, 1), UNTIL)
    return max(event.effective_date for event in events if event.kind == "reconstitution")


def test_three_workers_give_the_hashes_of_one(stack, people):
    def start():
        Rebalance.objects.filter(status__in=OPEN).update(status="rejected")
        for name in in_order(catalogue_ids()):
            preparing.prepare(people.analyst, name, latest_reconstitution(name))

    def hashes():
        stack.settle()
        drafts = Rebalance.objects.filter(status="draft")
        return sorted(drafts.values_list("index_id", "effective_date", "run__result_hash"))

    start()
    alone = hashes()
    assert {name for name, _, _ in alone} == set(catalogue_ids())

    stack.have_workers(3)
    with stack.pausing_at("rebalance.calculated") as held_up:
        start()
        assert sorted(held_up(3)) == sorted(stack.workers)
    assert hashes() == alone

"""The committee's steps on a running stack, and what must be true after them."""

import hashlib

import pytest

from indexapp.core import audit
from indexapp.desk.batches import request_step
from indexapp.distribution.models import Announcement
from indexapp.marketdata.services import queue_import
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding
from tests.committee import EFFECTIVE, WEIGHTS, csv_rows


def start_import(**texts):
    return queue_import(None, "test files", [(f"{name}.csv", text.encode()) for name, text in texts.items()])


def prepare(stack, people, index):
    body = {"index": index, "effective_date": str(EFFECTIVE)}
    response = stack.request("POST", "/api/v1/rebalances/", people.analyst.token, **body)
    assert response.status_code == 201, response.text
    return Rebalance.objects.get(pk=response.json()["id"])


def settled(stack, record):
    stack.settle()
    record.refresh_from_db()
    return record


def submitted(stack, people, index):
    return deciding.submit(people.analyst, settled(stack, prepare(stack, people, index)))


def approved(stack, people, index):
    rebalance = submitted(stack, people, index)
    return deciding.approve(people.approver, rebalance, rebalance.run.result_hash)


def take(stack, person, step, rebalance):
    path = f"/api/v1/rebalances/{rebalance.pk}/{step}/"
    return stack.request("POST", path, person.token, result_hash=rebalance.run.result_hash)


def run_batch(person, indices, day):
    items = [{"index": index, "date": day, "rebalance": None, "result_hash": None} for index in indices]
    return request_step(person, "run", "a batch", items)


def publish_batch(person, rebalances):
    items = [
        {"index": each.index_id, "date": str(EFFECTIVE), "rebalance": each.pk, "result_hash": each.run.result_hash}
        for each in rebalances
    ]
    return request_step(person, "publish", "a batch", items)


def events(rebalance, action):
    return audit.history(rebalance).filter(action=f"rebalance.{action}").count()


def assert_calculated_once(stack, rebalance, attempts):
    assert (settled(stack, rebalance).status, rebalance.runs.count(), events(rebalance, "calculated")) == (
        "draft",
        1,
        1,
    )
    assert rebalance.run.constituents()["weight"].to_dict() == pytest.approx(WEIGHTS)
    assert (rebalance.job.status, rebalance.job.attempts) == ("succeeded", attempts)


def publication(rebalance):
    """Its status, and how many files, announcements and audit events of a publication it has."""
    rebalance.refresh_from_db()
    announcements = Announcement.objects.filter(rebalance=rebalance).count()
    return rebalance.status, rebalance.files.count(), announcements, events(rebalance, "published")


def assert_published_once(rebalance):
    assert publication(rebalance) == ("published", 3, 1, 1)
    files = {file.format: file for file in rebalance.files.all()}
    assert all((file.revision, file.sha256) == (1, hashlib.sha256(file.content).hexdigest()) for file in files.values())
    weights = {row["security_id"]: float(row["weight"]) for row in csv_rows(files["csv"].content)}
    assert weights == pytest.approx(WEIGHTS)

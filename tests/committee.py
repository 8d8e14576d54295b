"""A small market and a committee that works on it, for the application's tests."""

import csv
import io
from datetime import date

from indexapp.distribution.proformas import publish
from indexapp.marketdata.services import queue_import
from indexapp.rebalances.services import deciding, preparing
from tests.engine.markets import BANKS, Line, Sample

EFFECTIVE = date(2025, 4, 30)
# Software is 100: A, B and C reach 71, D brings 77, and E would bring 87. F burns coal. G is the only bank.
WEIGHTS = {"A": 0.40, "B": 0.22, "C": 0.09, "D": 0.06, "G": 0.23}


def sample(**options):
    return Sample(
        Line("A", size=40, score=90),
        Line("B", size=22, score=80),
        Line("C", size=9, score=70),
        Line("D", size=6, score=60),
        Line("E", size=10, score=50),
        Line("F", size=13, score=95, category="thermal_coal_power", revenue=12),
        Line("G", size=23, score=40, gics=BANKS),
        **options,
    )


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(bytes(content).decode("utf-8-sig"))))


class Committee:
    """Each step runs the jobs that it queues, and returns the rebalance as it then stands."""

    def __init__(self, analyst, approver, run_jobs):
        self.analyst, self.approver, self.run_jobs = analyst, approver, run_jobs

    def load(self, market):
        return self.add(**{name: frame.to_csv(index=False) for name, frame in market.frames().items()})

    def add(self, **texts):
        job = queue_import(None, "test files", [(f"{name}.csv", text.encode()) for name, text in texts.items()])
        return self.settled(job)

    def settled(self, record):
        self.run_jobs()
        record.refresh_from_db()
        return record

    def draft(self, day=EFFECTIVE, index="sp500-esg"):
        return self.settled(preparing.prepare(self.analyst, index, day))

    def recalculated(self, rebalance):
        return self.settled(preparing.recalculate(self.analyst, rebalance))

    def submitted(self, *event):
        return deciding.submit(self.analyst, self.draft(*event))

    def approved(self, *event):
        rebalance = self.submitted(*event)
        return deciding.approve(self.approver, rebalance, rebalance.run.result_hash)

    def published(self, *event):
        return self.settled(publish(self.approver, self.approved(*event)))

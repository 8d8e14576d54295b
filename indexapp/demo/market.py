"""Importing the generated market as any other data is imported: whole at first, then day by day."""

from datetime import date

import pandas as pd
from django.db import transaction
from django.db.models import Max

from indexapp.core.frames import pack
from indexapp.core.jobs import Job
from indexapp.core.locks import lock_until_commit
from indexapp.demo.models import DemoDelivery
from indexapp.marketdata.services import queue_import
from methodologies.host import generate_demo as generate


def delivered_until() -> date | None:
    day: date | None = DemoDelivery.objects.exclude(job__status=Job.Status.FAILED).aggregate(day=Max("until"))["day"]
    return day


@transaction.atomic
def deliver(until: date) -> Job | None:
    """Queue the import of what is new since the last delivery; None if nothing is."""
    lock_until_commit("demo market")
    since = delivered_until()
    if since is not None and since >= until:
        return None
    frames = generate(until, options=True)
    if since is not None:
        frames = {name: rows[_known_on(rows) > pd.Timestamp(since)] for name, rows in frames.items()}
    files = [(f"{name}.parquet", pack(rows)) for name, rows in frames.items() if len(rows)]
    if not files:
        return None
    job = queue_import(None, f"the fictional demo market to {until}", files)
    DemoDelivery.objects.create(until=until, job=job)
    return job


def _known_on(rows: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    if "time" in rows:
        return pd.to_datetime(rows["time"]).dt.tz_localize(None).dt.normalize()
    return rows["announced" if "announced" in rows else "date"]

from typing import Any

from celery import shared_task
from django.utils import timezone

from indexapp.core.jobs import JobContext, enqueue, handler
from indexapp.core.models import Instance, Queue
from indexapp.demo.market import deliver, delivered_until

EXTEND_JOB = "demo.extend"


@handler(EXTEND_JOB)
def extend(job: JobContext) -> dict[str, Any]:
    job.progress(0.2, "Generating the new days")
    delivery = deliver(timezone.localdate())
    return {"import_job": delivery.pk if delivery else None}


@shared_task(name="indexapp.extend_demo")  # type: ignore[untyped-decorator]
def keep_demo_current() -> None:
    instance = Instance.get()
    if instance.is_demo and instance.ready and delivered_until() != timezone.localdate():
        enqueue(EXTEND_JOB, "Extend the demo market to today", queue=Queue.BACKGROUND)

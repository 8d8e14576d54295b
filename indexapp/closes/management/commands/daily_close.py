from typing import Any

from django.core.management.base import BaseCommand, CommandError

from indexapp.closes.daily import queue_close
from indexapp.core.jobs import Job, wait
from indexapp.indices.models import LiveIndex
from methodologies.host import listing


class Command(BaseCommand):
    help = "Run the daily close now. The exit status is 1 if an index is held back."

    def handle(self, *args: Any, **options: Any) -> None:
        job = wait(queue_close())
        if job.status == Job.Status.FAILED:
            raise CommandError(job.error)
        self.stdout.write(
            "\n".join(f"{index}: {outcome}" for index, outcome in job.outcome.items()) or "No index is live."
        )
        if held := LiveIndex.objects.exclude(stop_reason="").values_list("index_id", flat=True):
            raise CommandError(f"Held back: {listing(held)}.")

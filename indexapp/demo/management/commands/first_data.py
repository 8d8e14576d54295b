from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.utils import timezone

from indexapp.closes.tasks import close_if_due
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.jobs import Job, wait
from indexapp.core.models import Instance
from indexapp.demo import market, story
from indexapp.demo.models import DemoDelivery
from indexapp.demo.tasks import keep_demo_current
from indexapp.indices.backtests import backtest_what_can_run
from indexapp.marketdata.models import Import

FirstData = Instance.FirstData


class Command(BaseCommand):
    help = "Give a new instance its first data. An instance that has data keeps it. `up` runs this at every start."

    def add_arguments(self, parser: CommandParser) -> None:
        choice = parser.add_mutually_exclusive_group(required=True)
        choice.add_argument("--demo", action="store_true", help="the generated market of fictional companies")
        choice.add_argument("--data", type=Path, metavar="DIR", help="a market folder")
        choice.add_argument("--empty", action="store_true", help="no data")

    def handle(self, *args: Any, demo: bool, data: Path | None, **options: Any) -> None:
        instance = Instance.get()
        if not instance.ready:
            # An interrupted first start is finished as it began, so that real and fictional data never mix.
            if not (Import.objects.exists() or market.delivered_until()) or not instance.first_data:
                instance.first_data = FirstData.DEMO if demo else FirstData.MARKET if data else FirstData.EMPTY
                instance.save()
            self._load(instance, data)
        elif data:
            self.stdout.write(
                f"This instance has been started before and keeps its data, so {data} is not imported. "
                "Add data with `manage.py import_data`, or set INDEXDESK_HOME to a new folder."
            )
        keep_demo_current()
        close_if_due()

    def _load(self, instance: Instance, data: Path | None) -> None:
        if instance.is_demo:
            self._load_demo()
        elif data:
            self.stdout.write(f"Importing {data}")
            call_command("import_data", data, stdout=self.stdout, stderr=self.stderr)
        with transaction.atomic():
            instance.ready = True
            instance.save()
            audit.record(None, "instance.ready", instance, f"Started with first data: {instance.first_data}.")
            if instance.is_demo:
                story.start_drafts(timezone.localdate())
            if settings.FIRST_BACKTESTS:
                backtest_what_can_run()

    def _load_demo(self) -> None:
        today = timezone.localdate()
        self.stdout.write("Generating the demo market of fictional companies")
        market.deliver(today)
        job = wait(DemoDelivery.objects.latest("pk").job)
        if job.status == Job.Status.FAILED:
            raise CommandError(f"The demo market could not be imported. {job.error}", returncode=2)
        self.stdout.write("Preparing the demo's rebalances")
        try:
            story.stage(today)
        except Refused as error:
            raise CommandError(str(error), returncode=2) from None

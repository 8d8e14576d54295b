from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from indexapp.core.jobs import wait
from indexapp.replay.models import Replay
from indexapp.replay.services import request_replay, runs
from methodologies.host import counted, listing


class Command(BaseCommand):
    help = "Calculate past runs again from what they recorded, and confirm their hashes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("numbers", nargs="*", type=int, metavar="RUN", help="a run's number, from a Record tab")
        parser.add_argument("--all", action="store_true", dest="every", help="every run, oldest first")

    def handle(self, *args: Any, numbers: list[int], every: bool, **options: Any) -> None:
        if every == bool(numbers):
            raise CommandError("Give the numbers of runs, or --all.", returncode=2)
        chosen = list((runs() if every else runs().filter(pk__in=numbers)).order_by("pk"))
        if unknown := sorted(set(numbers) - {run.pk for run in chosen}):
            raise CommandError(f"There is no run {listing(map(str, unknown), 'or')}.", returncode=2)
        unconfirmed, explained = [], 0
        # One at a time, so that the committee's own work never queues behind them all.
        for run in chosen:
            replay = request_replay(None, run)
            job = wait(replay.job)
            replay.refresh_from_db()
            self.stdout.write(f"Run {run.pk} ({run.rebalance}): {replay.finding or 'failed'} {run.result_hash}")
            if replay.finding == Replay.Finding.CONFIRMED:
                continue
            if replay.finding == Replay.Finding.EXPLAINED:
                explained += 1
            else:
                unconfirmed.append(str(run.pk))
            named = ("{title} ({source}). {sentence}".format(**each) for each in replay.corrections)
            for sentence in filter(None, (replay.account, *named, *(replay.differences or [job.error]))):
                self.stdout.write(f"  {sentence}")
        if unconfirmed:
            raise CommandError(f"Not confirmed: run {listing(unconfirmed, most=20)}.", returncode=1)
        self.stdout.write(f"{counted(len(chosen) - explained, 'run')} confirmed.")
        if explained:
            self.stdout.write(f"{counted(explained, 'run')} explained by corrections of the rules.")

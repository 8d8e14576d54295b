"""The results of other indices that a rebalance rests on, as a composite does on its components."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

import pandas as pd

from indexapp.core.errors import Refused
from indexapp.core.frames import unpack
from indexapp.indices.catalogue import definition_of, index_name
from indexapp.indices.installation import installation
from indexapp.rebalances.models import OPEN, STANDING, UNDER_REVIEW, Rebalance, Run, Status
from methodologies import Definition, Event, EventKind, Upstream, rests_on, upstream_event
from methodologies.host import CarbonOutliers, on_calendar, shown_z_scores


@dataclass(frozen=True)
class UpstreamRebalance:
    """The event of another index whose result a rebalance reads.

    `rebalance` is the published one for that event, or else the newest that has not been turned down.
    """

    index_id: str
    event: Event
    rebalance: Rebalance | None
    run: Run | None

    @classmethod
    def recorded(cls, record: dict[str, Any]) -> Self:
        run = Run.objects.select_related("rebalance").get(pk=record["run"])
        day = date.fromisoformat(record["date"])
        event = Event(EventKind(run.rebalance.kind), day, day, day)
        return cls(record["index"], event, run.rebalance, run)

    @property
    def result_hash(self) -> str:
        return self.run.result_hash if self.run else ""

    def record(self) -> dict[str, Any]:
        assert self.run is not None
        return {
            "index": self.index_id,
            "date": str(self.event.effective_date),
            "rebalance": self.run.rebalance_id,
            "run": self.run.pk,
            "hash": self.result_hash,
        }

    def upstream(self) -> Upstream:
        if self.run is None:
            cause = f"which failed. {self.rebalance.ending}" if self.rebalance else "which nobody has prepared."
            raise Refused(
                f"It rests on the {self.event.kind.label} of the {index_name(self.index_id)} "
                f"for {self.event.effective_date}, {cause}"
            )
        lines, measures = (unpack(table).set_index("security_id") for table in (self.run.lines, self.run.measures))
        measures = measures.assign(**_z_scores_in_verdicts(self.run, measures))
        return Upstream(self.index_id, self.event.effective_date, self.result_hash, lines, measures)


def _z_scores_in_verdicts(run: Run, measures: pd.DataFrame) -> dict[str, "pd.Series[float]"]:
    """By rule id. Release 0.1.0 kept the carbon z-scores only as it showed them, not among a run's measures."""
    versions = json.loads(run.definition)["versions"]
    lacking = {rule["id"] for each in versions for rule in each["rules"] if rule["kind"] == CarbonOutliers.kind}
    if not (lacking := lacking.difference(measures.columns)):
        return {}
    verdicts = unpack(run.verdicts, ["security_id", "rule", "passed", "figures"]).set_index("security_id")
    return {str(rule): shown_z_scores(own) for rule, own in verdicts[verdicts["rule"].isin(lacking)].groupby("rule")}


def upstream_rebalances(definition: Definition, event: Event) -> list[UpstreamRebalance]:
    if event.kind is EventKind.REMOVAL:
        return []
    upstream = []
    for index_id in rests_on(on_calendar(definition, installation().closures), event.effective_date):
        own = upstream_event(definition_of(index_id), event, definition, installation().closures)
        attempts = Rebalance.objects.of_event(index_id, own.effective_date).with_run()
        usable = attempts.filter(status__in=[*STANDING, *OPEN, Status.FAILED])
        best = max(usable, key=lambda each: (each.status in STANDING, each.status in OPEN, each.pk), default=None)
        upstream.append(UpstreamRebalance(index_id, own, best, best.run if best else None))
    return upstream


def dependants_of(rebalance: Rebalance) -> list[Rebalance]:
    """The unpublished rebalances whose result rests on this one's."""
    resting = Rebalance.objects.filter(status__in=UNDER_REVIEW, run__rests_on__contains=[{"rebalance": rebalance.pk}])
    return list(resting.order_by("pk"))


def require_published_upstream(rebalance: Rebalance) -> None:
    assert rebalance.run is not None
    for other in rebalance.run.rests_on:
        named = Rebalance.objects.get(pk=other["rebalance"])
        attempts = Rebalance.objects.of_event(named.index_id, named.effective_date)
        if not attempts.filter(status__in=STANDING, run__result_hash=other["hash"]).exists():
            raise Refused(
                f"This result rests on result {other['hash'][:12]} of the {named.index_name} (rebalance {named.pk}), "
                "and cannot be published before that is."
            )

"""Each change between two runs, with its cause."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from indexapp.core.frames import pack, unpack
from indexapp.core.jobs import JobContext
from indexapp.rebalances.models import Run
from indexapp.replay.contrasts import contrasts
from indexapp.replay.models import Comparison
from indexapp.replay.replaying import recorded_lines
from indexapp.replay.stages import STEPS, Stage, stages
from methodologies.host import listing

CAUSES = ("data", "rule", "decision")
_PARTS = (*CAUSES, "mixed")
_NOISE = 1e-12
ABSENT = "Not in this run's universe."


def compare(job: JobContext) -> None:
    comparison = Comparison.objects.get(job_id=job.id)
    if comparison.summary is not None:
        return
    job.progress(0.1, "Calculating again, with one kind of input changed at a time")
    runs = (comparison.before, comparison.after)
    old, new = lines = [recorded_lines(run) for run in runs]
    first, last = (Stage(each["weight"][each["status"] == "in"]) for each in lines)
    found = stages(*runs)
    notes = [
        f"One calculation on the way has no result, so some causes stay mixed. {s.failure}" for s in found if s.failure
    ]
    for run, recorded, stage in zip(runs, (first, last), (found[0], found[-1]), strict=True):
        if stage.result and stage.result.hash != run.result_hash and len(attributed([recorded, stage], ("rule",))):
            notes.append(f"Run {run.pk} no longer gives its hash. What this engine does differently counts as a rule.")
    changes = attributed([first, *found, last], ("rule", *STEPS, "rule"))
    changes.insert(0, "name", new["name"].combine_first(old["name"]).reindex(changes.index))
    excluder = new["rule"].reindex(changes.index).where(changes["change"] == "deletion")
    excluder = excluder.fillna(old["rule"].reindex(changes.index).where(changes["change"] == "addition"))
    for side, run, own in zip(("before", "after"), runs, lines, strict=True):
        changes[f"reason_{side}"] = pd.Series(_sentences(run, own, changes["change"], excluder), changes.index, "str")
    comparison.summary = _summary(changes, contrasts(*runs)) | {"notes": list(dict.fromkeys(notes))}
    comparison.changes = pack(changes.reset_index(names="security_id"))
    comparison.save()


def attributed(path: Sequence[Stage], steps: Sequence[str]) -> pd.DataFrame:
    """The securities whose weight differs between the ends. The `by_` columns add up to each one's move.

    An addition or deletion takes the cause of the last step at which it crossed, and any other change that of the
    largest part. Steps on both sides of a stage with no result count as one, with each of their causes named.
    """
    known = {at: stage.weights for at, stage in enumerate(path) if stage.weights is not None}
    weights = pd.DataFrame(known).fillna(0.0).sort_index()
    weights = weights[(weights.iloc[:, -1] - weights.iloc[:, 0]).abs() > _NOISE]
    spans = [[cause for cause in CAUSES if cause in steps[start:end]] for start, end in pairwise(known)]
    labels = np.array([listing(span, "or") for span in spans])
    parts = np.array([span[0] if len(span) == 1 else "mixed" for span in spans])
    values = weights.to_numpy()
    moves, held = np.diff(values), values > 0
    last_crossing = len(spans) - 1 - np.diff(held)[:, ::-1].argmax(axis=1)
    largest = np.abs([moves[:, labels == label].sum(axis=1) for label in labels]).argmax(axis=0)
    crossed = held[:, 0] != held[:, -1]
    by_part = {f"by_{part}": moves[:, parts == part].sum(axis=1) for part in _PARTS}
    columns = {
        "change": np.where(crossed, np.where(held[:, -1], "addition", "deletion"), "weight"),
        "cause": labels[np.where(crossed, last_crossing, largest)],
        "before": values[:, 0],
        "after": values[:, -1],
        "move": values[:, -1] - values[:, 0],
        **{name: np.where(np.abs(part) > _NOISE, part, 0.0) for name, part in by_part.items()},
    }
    return pd.DataFrame(columns, weights.index)


def _sentences(run: Run, lines: pd.DataFrame, change: "pd.Series[str]", excluder: "pd.Series[str]") -> list[str]:
    """What the rule that excludes on one side says on this one; for a change of weight, the last rule to see it."""
    verdicts = unpack(run.verdicts, ["security_id", "rule", "reason"])
    verdicts = verdicts[verdicts["security_id"].isin(change.index)]
    said = {(name, rule): reason for name, rule, reason in verdicts.itertuples(index=False)}
    last = dict(zip(verdicts["security_id"], verdicts["reason"], strict=True))
    own, excepted = lines["reason"].to_dict(), set(lines.index[lines["rule"] == "committee-exception"])
    return [
        last[name] if kind == "weight" or name in excepted else said.get((name, rule), own.get(name, ABSENT))
        for name, kind, rule in zip(change.index, change, excluder, strict=True)
    ]


def _summary(changes: pd.DataFrame, differs: dict[str, list[str]]) -> dict[str, Any]:
    def figures(rows: pd.DataFrame, moves: "pd.Series[float]") -> dict[str, Any]:
        counts = {f"{kind}s": int((rows["change"] == kind).sum()) for kind in ("addition", "deletion", "weight")}
        return counts | {"weight_moved": float(moves.abs().sum() / 2)}

    causes = {
        cause: figures(changes[changes["cause"] == cause], changes[f"by_{cause}"]) | {"differs": differs[cause]}
        for cause in CAUSES
    }
    return figures(changes, changes["move"]) | {"causes": causes}

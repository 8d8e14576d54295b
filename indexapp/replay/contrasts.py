"""What differs between the inputs of two runs, in sentences."""

from indexapp.rebalances.inputs import DATES, Inputs
from indexapp.rebalances.models import Run
from indexapp.replay.stages import moved
from methodologies import version_differences
from methodologies.host import listing


def contrasts(before: Run, after: Run) -> dict[str, list[str]]:
    """By cause. It includes what differs in the indices that both rest on."""
    first, second = Inputs.of_run(before), Inputs.of_run(after)
    found: dict[str, list[str]] = {"data": [], "rule": _rules(first, second), "decision": []}
    for run, own, other in ((before, first, second), (after, second, first)):
        if imports := sorted(set(own.import_ids) - set(other.import_ids)):
            noun = "import" if len(imports) == 1 else "imports"
            found["data"].append(f"Only run {run.pk} saw {noun} {listing(map(str, imports), most=8)}.")
        shared = _decisions(other)
        found["decision"] += [f"Only in run {run.pk}: {text}" for text in _decisions(own) if text not in shared]
    found["decision" if moved(before, after) else "data"] += [
        f"The {name.replace('_', ' ')} is {after.event[name]}, not {before.event[name]}."
        for name in DATES
        if before.event[name] != after.event[name]
    ]
    if first.definition.id == second.definition.id and first.earlier_run_ids != second.earlier_run_ids:
        found["data"].append("They start from different holdings.")
    earlier = {source.index_id: source.run for source in first.upstream}
    for source in second.upstream:
        if source.run and (old := earlier.get(source.index_id)) and old.pk != source.run.pk:
            beneath = contrasts(old, source.run)
            for cause in ("rule", "decision"):
                found[cause] += [f"In {source.index_id}: {text}" for text in beneath[cause]]
    return found


def _rules(first: Inputs, second: Inputs) -> list[str]:
    old, new = (each.definition.version_on(each.event.effective_date) for each in (first, second))
    sentences = [each.sentence for each in version_differences(second.definition, old, new) if each.part == "rule"]
    if first.definition.id != second.definition.id:
        return ["They are different indices, each with its own universe and holdings.", *sentences]
    return sentences


def _decisions(inputs: Inputs) -> list[str]:
    decisions = inputs.decisions
    return [
        *(f"{each.company_id} is removed on {each.effective_date}." for each in decisions.removals),
        *(f"{each.security_id} is kept in." for each in decisions.keep_in),
        *(f"{each.security_id} is kept out." for each in decisions.keep_out),
        *(f"{path} is relaxed to {value}." for path, value in inputs.relaxed.items()),
    ]

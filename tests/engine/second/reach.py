"""Which kinds of event struck an index's constituents, so that agreement on them means something."""

from bisect import bisect_left

from tests.engine.second.days import calendar


def kinds_met(world, facts, run):
    days, met = list(run.weights), set()
    for day, kind, line in world.log:
        at = bisect_left(days, day)
        if kind == "parent addition":
            # It is of no consequence until a rebalance takes the line.
            if (
                0 < at < len(days)
                and line not in run.weights[days[at]]
                and any(line in run.weights[each] for each in days[at::20])
            ):
                met.add(kind)
        elif 0 < at < len(days) and line in run.weights[days[at - 1]]:
            met.add(kind)
            if day not in calendar(facts.first_row[line]["exchange"]):
                met.add("event on a holiday")
    for line in {line for held in run.weights.values() for line in held}:
        met.add({"preferred": "second line", "adr": "receipt"}.get(facts.first_row[line]["type"], "common share"))
        met.add(facts.currency[line])
    return met

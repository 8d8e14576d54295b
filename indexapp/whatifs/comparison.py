"""A what-if beside its base: two back-tests over the same days, in the what-if's currency."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

import methodologies
from indexapp.indices.backtests import earliest_start
from indexapp.indices.performance import return_and_risk
from methodologies import Backtest, DataError, Definition, Event, Market, MethodologyError
from methodologies.host import SECTOR_DIGITS, gics_name, one_way_turnover

SIDES = {"whatif": "What-if", "base": "Base"}
Progress = Callable[[float, str], None]


@dataclass(frozen=True)
class Compared:
    """`levels` has each side's total return and its parent's, from 100. `lines` has what either holds at the end."""

    figures: dict[str, Any]
    levels: pd.DataFrame
    lines: pd.DataFrame


def compare(
    whatif: Definition, base: Definition, market: Market, first: date | None, last: date, progress: Progress
) -> Compared:
    """A base that cannot run on the loaded data leaves the what-if by itself, with the cause in `base_error`."""
    definitions, base_error = {"whatif": whatif, "base": base}, ""
    own_start = first or earliest_start(whatif, market, last, True)[0]
    starts = {"whatif": own_start}
    runs: dict[str, Backtest] = {}

    def run(side: str) -> None:
        def report(done: int, total: int, event: Event) -> None:
            progress(0.45 * (len(runs) + done / total), f"{SIDES[side]}: {event.kind.label} of {event.effective_date}")

        runs[side] = methodologies.backtest(
            definitions[side], market, starts[side], last, progress=report, currencies=[whatif.currency]
        )

    try:
        starts["base"] = first or earliest_start(base, market, last, True)[0]
        # With buffers, what an index holds depends on when it started, so both start together where they can.
        later = max(starts.values())
        for side in SIDES:
            events = methodologies.events_between(definitions[side], starts[side], later, market.closures)
            starts[side] = max([starts[side], *(e.effective_date for e in events if e.kind.value == "reconstitution")])
        run("base")
    except MethodologyError as error:
        base_error, starts["whatif"] = str(error), own_start
    run("whatif")
    progress(0.92, "Levels and analytics")
    levels = pd.DataFrame({side: each.history.levels.set_index("date")["tr"] for side, each in runs.items()}).dropna()
    if levels.empty:
        raise DataError("The two back-tests have no day in common.")
    start, end = (levels.index[at].date() for at in (0, -1))
    notes = [f"{SIDES[side]}: {text}" for side, each in runs.items() for text in each.history.warnings]
    for side in runs:
        try:
            parent = methodologies.parent_levels(definitions[side], market, start, end, whatif.currency)
            levels[f"{side}_parent"] = parent.set_index("date")["tr"]
        except MethodologyError as error:
            levels[f"{side}_parent"] = math.nan
            notes.append(f"{SIDES[side]}: the parent's levels cannot be calculated. {error}")
    levels = levels / levels.bfill().iloc[0] * 100
    lines = _lines(runs, market, end)
    figures = {
        "first_day": str(start),
        "last_day": str(end),
        "currency": whatif.currency,
        "base_error": base_error,
        "warnings": notes,
        "assumed_data": sorted({name for each in runs.values() for name in each.assumed_data}),
        **{side: _side(runs[side], market, levels, lines, side) if side in runs else None for side in SIDES},
        "between": _between(levels, lines) if "base" in runs else None,
    }
    return Compared(figures, levels.rename_axis("date").reset_index(), lines.rename_axis("security_id").reset_index())


def _side(run: Backtest, market: Market, levels: pd.DataFrame, lines: pd.DataFrame, side: str) -> dict[str, Any]:
    own, (start, end) = levels[side], levels.index[[0, -1]]
    years, growth = (end - start).days / 365.25, own.iloc[-1] / own.iloc[0]
    yearly = return_and_risk(own, years)
    events = [
        {
            "effective_date": str(result.event.effective_date),
            "kind": result.event.kind.value,
            "constituents": len(result.constituents),
            "turnover": _plain(turnover) if result.event.effective_date > start.date() else None,
            "esg_score": methodologies.esg_figures(result, market)["score"]["index"],
            "result_hash": result.hash,
        }
        for result, turnover in zip(run.results, run.turnover["turnover"], strict=True)
    ]
    turnover = math.fsum(event["turnover"] or 0 for event in events)
    return {
        "parent": run.results[-1].definition.parent,
        "constituents": int((lines[side] > 0).sum()),
        "largest_weight": float(lines[side].max()),
        "esg_score": events[-1]["esg_score"],
        "turnover": turnover,
        "turnover_a_year": turnover / years if years >= 1 else None,
        "total_return": float(growth - 1),
        "return_a_year": float(yearly["return"]) if years >= 1 else None,
        "risk": _plain(yearly["risk"]),
        "drawdown": float(methodologies.drawdown(own).min()),
        "tracking_error": _plain(methodologies.tracking_error(own, levels[f"{side}_parent"])),
        "predicted_tracking_error": _predicted(run, market),
        "events": events,
    }


def _predicted(run: Backtest, market: Market) -> float | None:
    """At the last event. None with too little price history."""
    result = run.results[-1]
    active = result.lines["weight"] - result.lines["parent_weight"]
    day, currency = result.event.price_date, result.definition.currency
    try:
        return methodologies.predicted_tracking_error(market, active[active != 0], day, currency).total
    except DataError:
        return None


def _between(levels: pd.DataFrame, lines: pd.DataFrame) -> dict[str, Any]:
    return {
        "additions": int((lines["change"] == "addition").sum()),
        "deletions": int((lines["change"] == "deletion").sum()),
        "turnover": one_way_turnover(lines["base"], lines["whatif"]),
        "tracking_error": _plain(methodologies.tracking_error(levels["whatif"], levels["base"])),
    }


def _lines(runs: dict[str, Backtest], market: Market, day: date) -> pd.DataFrame:
    weights = pd.DataFrame({side: _weights(run, day) for side, run in runs.items()}).fillna(0.0).sort_index()
    securities = market.securities(day).loc[weights.index]
    sectors = [gics_name(code[:SECTOR_DIGITS], day) for code in securities["gics"]]
    lines = weights.assign(name=securities["name"], sector=sectors, change="", reason="")
    if "base" not in runs:
        return lines.assign(base=math.nan, difference=math.nan)
    lines = lines.assign(difference=lines["whatif"] - lines["base"], change="kept")
    for side, change, owner in (("base", "addition", "the base"), ("whatif", "deletion", "the what-if")):
        lacking = lines.index[lines[side] == 0]
        lines.loc[lacking, "change"] = change
        lines.loc[lacking, "reason"] = f"Out of {owner}: " + _why_out(runs[side], lacking)
    return lines


def _weights(run: Backtest, day: date) -> "pd.Series[float]":
    """At the close, but after any rebalance that takes effect at that close."""
    rebalanced = run.results[-1].event.effective_date == day and len(run.results) > 1
    return run.history.holdings(day, "open" if rebalanced else "close")["weight"]


def _why_out(run: Backtest, ids: "pd.Index[str]") -> "pd.Series[str]":
    """The verdict of the last event that could have added each security, or of a later one that deleted it."""
    reasons = pd.Series("Not in its universe.", ids, dtype="str")
    last_full = max(at for at, result in enumerate(run.results) if result.event.kind.adds)
    for result in run.results[last_full:]:
        lines = result.lines[result.lines.index.isin(ids)]
        reasons[lines.index[lines["status"] == "in"]] = f"It left after {result.event.effective_date}."
        out = lines.index[(lines["status"] == "out") & (lines["current"] | result.event.kind.adds)]
        if len(out):
            reasons[out] = result.reasons()[out]
    return reasons


def _plain(value: float) -> float | None:
    return None if math.isnan(value) else float(value)

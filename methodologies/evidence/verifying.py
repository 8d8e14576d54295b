"""Calculating a record again: it is confirmed, named corrections of the rules explain it, or it differs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from enum import StrEnum

import pandas as pd

from methodologies.corrections.entry import HOLDINGS, INDEX_SHARES, RuleCorrection
from methodologies.corrections.occasions import Scope
from methodologies.data.array_table import ArrayTable
from methodologies.data.market import Market
from methodologies.engine.result import Result
from methodologies.errors import CalculationError
from methodologies.evidence import departures
from methodologies.evidence.case import Case
from methodologies.evidence.checking import changed, differences, gives_hash
from methodologies.evidence.departures import Departure
from methodologies.identity import Engine, corrections_since
from methodologies.phrases import listing

# These judge a company by its own data, so a change for another company cannot be the cause of theirs.
_BY_OWN_DATA = {
    *("esg_score", "involvement", "global_standards", "global_compact_rank", "gics", "listing", "exceptional_status"),
    *("float_market_cap", "total_market_cap", "value_traded", "value_traded_ratio", "days_traded", "trading_history"),
    *("volatility", "dividend_yield", "fundamental", "positive_earnings", "state_owned", INDEX_SHARES),
}
_FACTS = ["company_id", "name", "ticker", "isin", "cusip", "sedol", "exchange", "currency", "close", "fx"]
# The longest measure, and the open after the effective date.
_LOOK_BACK, _AHEAD = timedelta(430), timedelta(4)


class Finding(StrEnum):
    CONFIRMED = "confirmed"
    EXPLAINED = "explained"
    DIFFERS = "differs"


@dataclass(frozen=True, eq=False)
class Record:
    """What a run kept. Without its `verdicts`, nothing shows where a difference starts, so none is explained."""

    lines: pd.DataFrame
    hash: str
    engine: Engine
    verdicts: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False)
class Verification:
    """`result` is None if the rules give none. `account` says where a difference starts, and what explains it."""

    finding: Finding
    result: Result | None
    differences: list[str] = field(default_factory=list)
    account: str = ""
    corrections: tuple[RuleCorrection, ...] = ()


def verify(case: Case, market: Market, record: Record, holdings_by: Engine | None = None) -> Verification:
    """`holdings_by` is the engine that worked out the case's holdings, if it was not the installed one."""
    outcome: Result | CalculationError
    try:
        outcome = result = case.calculate(market)
    except CalculationError as error:
        outcome, found = error, [f"The rules give no result. {error}"]
    else:
        if not (found := differences(record.lines, record.hash, result)):
            return Verification(Finding.CONFIRMED, result)
    account, corrections = _account(case, market, record, outcome, holdings_by or Engine.installed())
    finding = Finding.EXPLAINED if corrections else Finding.DIFFERS
    return Verification(finding, outcome if isinstance(outcome, Result) else None, found, account, corrections)


def _account(
    case: Case, market: Market, record: Record, outcome: Result | CalculationError, holdings_by: Engine
) -> tuple[str, tuple[RuleCorrection, ...]]:
    if record.verdicts is None:
        return "The record has no verdicts to show where the difference starts.", ()
    if not gives_hash(
        record.lines, record.hash, outcome if isinstance(outcome, Result) else _blank(case, market, record)
    ):
        return "The record's own figures do not give its hash.", ()
    if isinstance(outcome, Result):
        edited = {
            name for fact in _FACTS for name in changed(record.lines[fact].dropna(), outcome.lines[fact].dropna())
        }
        if edited:
            whose = listing(sorted(edited), most=5)
            return f"The names, identifiers, closes or exchange rates of {whose} differ, which no rule decides.", ()
    steps = _departures(case, record.lines, record.verdicts, outcome)
    if not steps:
        return "Every verdict is the same, so no correction of the rules explains the difference.", ()
    lacked = [
        each
        for each in corrections_since(record.engine.corrections)
        if each.covers(case.definition.id, case.definition.family)
        and case.event.kind in (each.events or [case.event.kind])
    ]
    scope = Scope(
        case.definition, market, (), case.event.reference_date - _LOOK_BACK, case.event.effective_date + _AHEAD
    )
    return _traced(steps, lacked, holdings_by, scope)


def _blank(case: Case, market: Market, record: Record) -> Result:
    """All of a result that its hash reads, but the lines."""
    day, held = case.event.effective_date, record.lines.index[record.lines["current"]]
    removals = case.decisions.removed_between(market.calendar(case.definition.calendar).before(day) + timedelta(1), day)
    prices = {name: price for each in removals for name, price in each.prices.items() if name in held}
    table = ArrayTable(held, {})
    return Result(case.definition, case.event, table, table, held, (), (), removal_prices=prices)


def _departures(
    case: Case, lines: pd.DataFrame, verdicts: pd.DataFrame, outcome: Result | CalculationError
) -> list[Departure]:
    rules = {rule.id: rule for rule in case.definition.version_on(case.event.effective_date).rules}
    found = list(departures.of_holdings(lines, case.holdings))
    if isinstance(outcome, Result):
        found += departures.of_rules(verdicts, outcome.steps, rules)
        return [*found, *departures.of_index_shares(lines, outcome.lines)]
    reached = verdicts[verdicts["rule"].isin([step.rule.id for step in outcome.steps])]
    found += departures.of_rules(reached, outcome.steps, rules)
    if rule := outcome.rule:
        found.append(Departure(rule.kind, departures.title_of(rule), frozenset()))
    return found


class _Companies:
    def __init__(self, market: Market) -> None:
        rows = market.latest_securities().reset_index()
        self._rows = rows.set_index("security_id")
        several = rows["company_id"].duplicated(keep=False) | (rows["underlying_id"].fillna("") != "")
        self.with_several_lines = {*rows["security_id"][several], *rows["underlying_id"][several]}

    def lines_beside(self, ids: Collection[str]) -> set[str]:
        companies = self._rows["company_id"]
        return {*ids, *companies.index[companies.isin(companies[companies.index.isin(ids)])]}

    def names(self, ids: Collection[str]) -> str:
        names = sorted({str(self._rows["name"].get(each) or each) for each in ids})
        return f", for {listing(names, most=3)}" if names else ""


def _traced(
    steps: Sequence[Departure], lacked: Sequence[RuleCorrection], holdings_by: Engine, scope: Scope
) -> tuple[str, tuple[RuleCorrection, ...]]:
    """A correction must govern the first departure. Each later one needs one too, unless it can follow from those."""
    named: dict[str, RuleCorrection] = {}
    moved: set[str] = set()
    companies = _Companies(scope.market)
    for step in steps:
        is_first = step is steps[0]
        own = step.securities if is_first else step.judged - moved if step.kind in _BY_OWN_DATA else set()
        moved |= companies.lines_beside(step.securities)
        if not own and not is_first:
            continue
        governing = {
            each.id: each
            for each in lacked
            if step.kind in each.steps
            and (step.kind != HOLDINGS or each.id in holdings_by.corrections)
            and (not each.several_lines or (own and own <= companies.with_several_lines))
            and each.can_act_in(replace(scope, securities=companies.lines_beside(own)))
        }
        if not governing:
            where = f"The calculation {'first' if is_first else 'also'} differs at {step.title}{companies.names(own)}"
            return f"{where}, which no later correction of the rules explains.", ()
        named |= governing
    where = f"The calculation first differs at {steps[0].title}{companies.names(steps[0].securities)}"
    which = (
        "This later correction of the rules explains"
        if len(named) == 1
        else "One or more of these later corrections of the rules explain"
    )
    return f"{where}. {which} it.", tuple(named.values())

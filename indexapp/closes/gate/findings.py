"""Weighing the findings of the data checks, and a second source's closes, by what they do to one index."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from indexapp.closes.gate.limits import Limits
from indexapp.closes.gate.report import Check, Outcome, Result
from indexapp.core.names import exchange_name
from methodologies import Market
from methodologies.host import Check as Kind
from methodologies.host import Severity, listing, number, percent, quality

_MOVES = (Kind.PRICE_JUMP, Kind.PRICE_SPIKE)
_SPLITS = (Kind.SPLIT_WITHOUT_MOVE, Kind.MISDATED_SPLIT)
_PAYOUTS = (Kind.DUPLICATE_DIVIDEND, Kind.EARLY_DIVIDEND, Kind.LARGE_DIVIDEND)
_TWO_DAYS = (Kind.PRICE_SPIKE, Kind.MISDATED_SPLIT, Kind.FX_JUMP)
_SHARES = (Kind.SHARE_COUNT_JUMP, Kind.ODD_SPLIT)
KINDS = (*_MOVES, *_SPLITS, *_PAYOUTS, *_SHARES, Kind.FX_JUMP, Kind.TRUNCATED_DELIVERY, Kind.STALE_PRICE)
# What a missing rate may be wrong by: a day's usual move of a major currency.
_USUAL_FX_MOVE = 0.005
_FAR_BY_ACTION = 0.25
_MOST_NAMED = 3


@dataclass(frozen=True)
class Noted:
    """A finding as the gate needs it. `checked_by` names only someone who did not bring the data."""

    key: str
    kind: str
    severity: str
    dataset: str
    subject: str
    security_ids: tuple[str, ...]
    date: datetime.date
    until: datetime.date | None
    text: str
    id: int | None = None
    checked_by: str = ""
    uncounted: str = ""
    """Why a mark on it does not count."""

    @classmethod
    def of(cls, found: quality.Finding) -> Self:
        assert found.date is not None
        named = (found.key, found.kind, found.severity, found.dataset, found.subject, found.security_ids)
        return cls(*named, found.date, found.until, found.text)

    def falls_in(self, after: datetime.date, day: datetime.date) -> bool:
        """Whether its doubtful figure is one of that day's. An exchange can trade while the index does not."""
        if self.kind in _PAYOUTS or (self.dataset, self.kind) == ("fx", Kind.TRUNCATED_DELIVERY):
            return self.date <= day and (self.until is None or self.until > after)
        days = (self.date, self.until) if self.kind in _TWO_DAYS else (self.date,)
        return any(each and after < each <= day for each in days)


@dataclass(frozen=True)
class Session:
    """One day of one index, since its close of `after`. `currency_moves` is its price return in each currency."""

    market: Market
    after: datetime.date
    day: datetime.date
    moves: pd.DataFrame
    currency_moves: dict[str, float]
    is_first: bool


def at_close(findings: Iterable[Noted], session: Session, limits: Limits) -> Iterator[Result]:
    for finding in findings:
        if finding.kind == Kind.SHARE_COUNT_JUMP or not finding.falls_in(session.after, session.day):
            continue
        held = session.moves[session.moves.index.isin(finding.security_ids)]
        if finding.dataset == "fx":
            if effect := _of_rate(finding, held, session):
                yield _weighed(finding, Check.DATA, f"FX, {finding.subject}", effect, "can move the level", limits)
        elif held.empty:
            continue
        elif finding.kind in _PAYOUTS:
            if effect := _of_payouts(finding, held, session):
                yield _weighed(finding, Check.DATA, _name(finding, session), effect, "moves the total return", limits)
        elif finding.kind == Kind.ODD_SPLIT:
            effect = _of_added_shares(finding, held, session)
            yield _weighed(finding, Check.DATA, _name(finding, session), effect, "moves its weight", limits)
        elif finding.kind in (*_MOVES, *_SPLITS):
            # On the first day a wrong close moves no level, but sets the divisor for all later ones.
            columns = ["weight"] if session.is_first else ["contribution", "total_contribution"]
            effect = float(held[columns].abs().to_numpy().max())
            check = Check.MOVE if finding.kind in _MOVES else Check.DATA
            yield _weighed(finding, check, _name(finding, session), effect, "moves the level", limits)
        elif finding.dataset == "prices":
            text = f"{_name(finding, session)}: {finding.text}"
            yield Result(Check.MOVE, Outcome.LISTED, text, finding.key, finding.id)


def at_open(
    findings: Iterable[Noted],
    names: "pd.Series[str]",
    days: tuple[datetime.date, datetime.date, datetime.date],
    weights: tuple["pd.Series[float]", "pd.Series[float]"],
    limits: Limits,
) -> Iterator[Result]:
    """What would spoil the weights that clients are sent the evening before: a share count, or a joiner's close.

    `days` are the last two closes and the day that opens; `weights` are at the last close and at that open.
    """
    (earlier, last, day), (before, after) = days, weights
    for finding in findings:
        security = finding.subject
        if finding.kind == Kind.SHARE_COUNT_JUMP and finding.falls_in(last, day) and security in after.index:
            if effect := abs(after[security] - before.get(security, 0.0)):
                yield _weighed(finding, Check.DATA, names[security], effect, "moves its weight", limits)
        elif (
            finding.kind in (*_MOVES, *_SPLITS)
            and finding.falls_in(earlier, last)
            and security in after.index
            and security not in before.index
        ):
            yield _weighed(finding, Check.MOVE, names[security], after[security], "joins and moves the weights", limits)


def _name(finding: Noted, session: Session) -> str:
    return str(session.market.securities(session.day)["name"].get(finding.subject, exchange_name(finding.subject)))


def _of_payouts(finding: Noted, held: pd.DataFrame, session: Session) -> float:
    actions = session.market.table("corporate_actions", required=False)
    own = actions[(actions["security_id"] == finding.subject) & actions["type"].isin(["dividend", "special_dividend"])]
    paid = own["amount"][own["ex_date"].between(pd.Timestamp(session.after), pd.Timestamp(session.day), "right")].sum()
    return float((held["weight"] * paid / held["price"]).sum())


def _of_added_shares(finding: Noted, held: pd.DataFrame, session: Session) -> float:
    actions = session.market.actions(session.after, session.day, known_on=session.day)
    ratios = actions["ratio"][(actions["security_id"] == finding.subject) & (actions["type"] == "split")]
    return float(held["weight"].sum() * abs(1 - 1 / np.prod(ratios.to_numpy())))


def _of_rate(finding: Noted, held: pd.DataFrame, session: Session) -> float:
    (own, own_move), *others = session.currency_moves.items()
    if finding.kind != Kind.FX_JUMP:
        currencies = session.market.securities(session.day)["currency"]
        return float(held["weight"][currencies[held.index] != own].sum()) * _USUAL_FX_MOVE
    # The index's own currency is in the rate of every foreign constituent.
    touched = session.moves if finding.subject == own else held
    converted = [abs(move - own_move) for currency, move in others if finding.subject in (own, currency)]
    return max([float((touched["weight"] * touched["fx"].abs()).sum()), *converted])


def _weighed(finding: Noted, check: Check, name: str, effect: float, does: str, limits: Limits) -> Result:
    limit = limits.warning_bp if finding.severity == Severity.WARNING else limits.note_bp
    weighed = f"It {does} by {effect * 1e4:,.1f} bp; the limit for a {finding.severity} is {limit:g} bp."
    text = f"{name}: {finding.text} {weighed}"
    remark = f"Checked by {finding.checked_by}." if finding.checked_by else finding.uncounted
    fails = effect * 1e4 >= limit and not finding.checked_by
    return Result(check, Outcome.FAILED if fails else Outcome.LISTED, text, finding.key, finding.id, remark)


def priced_by_actions(session: Session, following: datetime.date, limits: Limits) -> Iterator[Result]:
    """A delisting's price or a spin-off's terms can move a constituent with no odd close, so no finding tells of it."""
    far = session.moves[session.moves["move"].abs() >= _FAR_BY_ACTION]
    if far.empty:
        return
    actions = session.market.table("corporate_actions", required=False)
    actions = actions[actions["security_id"].isin(far.index)]
    after, day, until = map(pd.Timestamp, (session.after, session.day, following))
    spun = (actions["type"] == "spin_off") & actions["ex_date"].between(after, day, "right")
    priced = (
        (actions["type"] == "delisting") & actions["price"].notna() & actions["ex_date"].between(day, until, "right")
    )
    for action in actions[spun | priced].drop_duplicates("security_id").to_dict("records"):
        security = action["security_id"]
        terms = (
            "its spin-off's value"
            if action["type"] == "spin_off"
            else f"its delisting price of {number(action['price'])}"
        )
        effect = abs(far["contribution"][security]) * 1e4
        text = (
            f"{session.market.securities(session.day)['name'][security]}: With {terms} it moves by "
            f"{far['move'][security]:+.1%}, and the level by {effect:,.1f} bp; the limit is {limits.note_bp:g} bp."
        )
        outcome = Outcome.FAILED if effect >= limits.note_bp else Outcome.LISTED
        yield Result(Check.DATA, outcome, text, f"{action['type']} of {security}, {session.day}")


def second_source(session: Session, limits: Limits, disputed: Mapping[str, float]) -> Iterator[Result]:
    """Against the imported closes, and not those in the level, which a removal or a delisting may replace."""
    market, day = session.market, session.day
    second = market.remember(("second closes", day), lambda: _second_closes(market, day))
    if disputed:
        second = _with_first(market, day, pd.Series(disputed).combine_first(second["second"]))
    both = second[second.index.isin(session.moves.index)]
    if both.empty:
        yield Result(
            Check.SECOND_SOURCE, Outcome.NOT_RUN, "No second source has a close of a constituent for this day."
        )
        return
    limit, apart = limits.second_source_pct / 100, (both["second"] / both["first"] - 1).abs()
    differing = apart[apart >= limit - 1e-12].sort_values(ascending=False, kind="stable").index
    if differing.empty:
        text = f"Closes compared: {len(both):,}. The largest difference is {percent(apart.max(), 2)}."
        yield Result(Check.SECOND_SOURCE, Outcome.PASSED, text)
        return
    names = market.securities(day)["name"]
    pairs = (
        f"{names[each]} ({number(both['first'][each])} against {number(both['second'][each])})" for each in differing
    )
    closes = {str(each): float(both["second"][each]) for each in differing}
    text = f"The second source's close differs by {percent(limit, 2)} or more for {listing(pairs, most=_MOST_NAMED)}."
    yield Result(Check.SECOND_SOURCE, Outcome.FAILED, text, f"second source, {day}", closes=closes)


def _second_closes(market: Market, day: datetime.date) -> pd.DataFrame:
    rows = market.table("second_prices", required=False)
    rows = rows[rows["date"] == pd.Timestamp(day)]
    return _with_first(market, day, pd.Series(rows["close"].to_numpy(), rows["security_id"].astype("str")))


def _with_first(market: Market, day: datetime.date, second: "pd.Series[float]") -> pd.DataFrame:
    first = market.prices.between(day, day).rows().set_index("security_id")["close"] if len(second) else second
    return pd.DataFrame({"first": first, "second": second}).dropna()

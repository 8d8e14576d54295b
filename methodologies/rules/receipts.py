"""A universe of depositary receipts on a parent's members."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.arrays import among
from methodologies.data.citations import both_cited, cite, cite_row
from methodologies.data.delistings import delisted
from methodologies.data.lines import Lines
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.universe import LIST_DAYS
from methodologies.rules.worksheet import Worksheet


class ReceiptUniverse(Rule):
    """The receipts of one type and exchange whose `underlying_id` is on a parent's list and on a named exchange.

    Every such receipt that is on file gets a line, so that those outside the parent are explained too.
    """

    kind = "receipt_universe"
    stage = Stage.UNIVERSE

    universe: str
    list_on: Literal["reference_date", "open_after_effective"]
    type: Literal["adr", "gdr", "bdr"]
    exchange: str
    underlying_exchanges: tuple[str, ...] = Field(min_length=1)

    def datasets(self) -> tuple[str, ...]:
        return ("securities", "memberships")

    def apply(self, sheet: Worksheet) -> Verdicts:
        event, securities = sheet.event, sheet.securities
        first_day = sheet.calendar.after(event.effective_date)
        sheet.list_on = self.list_on
        members = sheet.members(self.universe)
        list_date = members["date"].iloc[0].date()
        is_receipt = (
            (securities["type"] == self.type) & (securities["exchange"] == self.exchange) & securities["described"]
        )
        self._require_underlying(securities[is_receipt], sheet)
        lines = securities[is_receipt | securities.index.isin(sheet.current)]
        behind, market = lines["underlying_id"], sheet.market
        at, days = (
            market.register.positions(lines.index),
            {"known_on": event.effective_date, "priced_on": event.price_date},
        )
        membership = members.reindex(behind).set_axis(lines.index)
        exchange = securities["exchange"].reindex(behind).set_axis(lines.index)
        fails: dict[str, Any] = {
            "no_receipt": ~is_receipt[lines.index],
            "delisted": delisted(market, at, list_date, first_day, **days) >= 0,
            "underlying_delisted": delisted(market, market.register.positions(behind), list_date, first_day, **days)
            >= 0,
            "not_listed": membership["date"].isna(),
            "elsewhere": ~exchange.isin(self.underlying_exchanges),
        }
        listed = ~(fails["no_receipt"] | fails["not_listed"] | fails["elsewhere"])
        in_parent, current = (
            listed & ~fails["delisted"] & ~fails["underlying_delisted"],
            lines.index.isin(sheet.current),
        )
        added = {"factor": membership["factor"], "listed": listed, "in_parent": in_parent, "current": current}
        rows = Lines(
            market.described(event.reference_date), at, {name: np.asarray(each) for name, each in added.items()}
        )
        sheet.start(rows.assign(stands_in=np.zeros(len(at), dtype=bool)))
        return verdicts(
            lines.index,
            fails=fails | {"not_current": ~current & (not event.kind.adds)},
            source=both_cited(cite(lines).array, cite(membership).array),
            underlying=behind,
            exchange=exchange,
            list_date=list_date,
            event=event.kind.label,
        )

    def _require_underlying(self, receipts: pd.DataFrame, sheet: Worksheet) -> None:
        if receipts.empty:
            raise DataError(
                f"securities has no line of type {self.type} on {self.exchange} by {sheet.event.reference_date}."
            )
        if (unknown := ~among(receipts["underlying_id"], sheet.securities.index)).any():
            first = receipts[unknown].iloc[0]
            raise DataError(
                f"{cite_row(first)}: the {self.type} {first.name} has the underlying_id {first['underlying_id']!r}, "
                "which is not in securities."
            )

    def describe(self) -> str:
        return (
            f"The universe is the {self.type.upper()}s on {self.exchange} whose underlying line is on the list of "
            f"{self.universe} {LIST_DAYS[self.list_on]}, and trades on {listing(self.underlying_exchanges, 'or')}."
        )

    def explain(self, verdict: Any) -> str:
        behind, parent_list = (
            f"Its underlying line, {verdict.underlying},",
            f"the {self.universe} list of {verdict.list_date}",
        )
        return {
            "no_receipt": f"It is not a {self.type.upper()} on {self.exchange}.",
            "delisted": "The receipt is delisted.",
            "underlying_delisted": f"{behind} is delisted.",
            "not_listed": f"{behind} is not on {parent_list}.",
            "elsewhere": f"{behind} trades on {verdict.exchange}, not on {listing(self.underlying_exchanges, 'or')}.",
            "not_current": f"Not a current constituent, and this {verdict.event} adds nobody.",
            "passed": f"{behind} is on {parent_list}.",
        }[verdict.outcome]

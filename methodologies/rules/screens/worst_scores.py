"""Exclusion of the lowest ESG scores in each industry group."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from methodologies.data.arrays import among, looked_up
from methodologies.data.citations import citing
from methodologies.data.delistings import is_delisted
from methodologies.data.lines import Lines
from methodologies.model import Model, Percentage
from methodologies.numerics.ranking import count_at_or_below
from methodologies.phrases import listing, number, percent
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.companies import group_names, industry_groups, provider_records
from methodologies.rules.needs import failing, score_to_clear
from methodologies.rules.security_types import SecurityTypes
from methodologies.rules.worksheet import Worksheet


class Peers(Model):
    universe: str
    without_types: SecurityTypes = ()

    def describe(self) -> str:
        return self.universe + (f" (less {listing(self.without_types)} lines)" if self.without_types else "")


class WorstScores(Rule):
    """Out when at most `worst_pct` of the scored companies in its group score at or below it, itself included.

    Peers are the companies of the named universes on the reference date. Equal scores share the higher count. A company
    that is in none of them is added to its own count, and to nobody else's.
    """

    kind = "worst_scores"
    stage = Stage.SCREEN
    figures = {
        "score": Figure("ESG score"),
        "group": Figure("Industry group", str),
        "at_or_below": Figure("Companies at or below it"),
        "peers": Figure("Scored companies in the group"),
    }

    provider: str
    worst_pct: Percentage
    among: tuple[Peers, ...] = Field(min_length=1)

    def datasets(self) -> tuple[str, ...]:
        return ("esg_scores", "memberships")

    def apply(self, sheet: Worksheet) -> Verdicts:
        records = provider_records(sheet, "esg_scores", self.provider)
        days = (sheet.event.reference_date, sheet.last_reconstitution.reference_date)
        key = ("peers", self.provider, self.among, *days, sheet.backfilled)
        peer_groups, peer_scores = sheet.market.remember(key, lambda: self._scored_peers(sheet, records))
        rows = sheet.by_company(records)
        scored = rows["score"].notna().to_numpy()
        rows, companies = rows[scored], sheet.parent["company_id"][scored]
        groups = pd.Series(looked_up(companies, industry_groups(sheet.parent)), rows.index, dtype="str")
        codes = groups.to_numpy("U4")
        at_or_below, peers = count_at_or_below(rows["score"].to_numpy(), codes, peer_scores, peer_groups.to_numpy("U4"))
        outsider = np.array(looked_up(companies, peer_groups, ""), dtype="U4") != codes
        at_or_below, peers = at_or_below + outsider, peers + outsider
        if (alone := rows.index[peers == 1]).size:
            text = "Some companies have no scored peer in their industry group, so none can be among the worst."
            sheet.notify("note", text, alone)
        return verdicts(
            rows.index,
            fails={"worst": at_or_below * 100 <= self.worst_pct * peers},
            source=citing(rows),
            score=rows["score"],
            group=group_names(groups, sheet.event.reference_date),
            at_or_below=at_or_below,
            peers=peers,
        )

    def _scored_peers(self, sheet: Worksheet, records: pd.DataFrame) -> tuple["pd.Series[str]", NDArray[np.float64]]:
        scores, lines = records.set_index("company_id")["score"].dropna(), self._peer_lines(sheet)
        groups = industry_groups(lines[among(lines["company_id"], scores.index)])
        return groups, scores[groups.index].to_numpy(np.float64)

    def _peer_lines(self, sheet: Worksheet) -> pd.DataFrame:
        day = sheet.event.reference_date
        market, wanted = sheet.market, np.zeros(len(sheet.market.register), dtype=bool)
        for peers in self.among:
            rows, table = market.memberships.in_force(peers.universe, day, day), market.memberships.rows
            lines, dated = Lines(market.described(day), table.security[rows], {}), pd.Timestamp(table["date"][rows[0]])
            trading = ~is_delisted(market, lines.at, day, dated.date())
            wanted[lines.at[trading & lines["described"] & ~among(lines["type"], peers.without_types)]] = True
        return sheet.securities[wanted]

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        peer_groups, peer_scores = self._scored_peers(sheet, provider_records(sheet, "esg_scores", self.provider))
        groups, codes, sentences = industry_groups(sheet.parent), peer_groups.to_numpy("U4"), {}
        for verdict in failing(found, "worst"):
            company = sheet.parent["company_id"][verdict.Index]
            ordered = np.sort(peer_scores[codes == groups[company]])
            wanted = score_to_clear(ordered, self.worst_pct, counted=peer_groups.get(company) == groups[company])
            if not np.isnan(wanted):
                sentences[verdict.Index] = f"Needs a score of {number(wanted)}; has {number(verdict.score)}."
        return sentences

    def describe(self) -> str:
        return (
            f"A company is out if its ESG score is in the worst {number(self.worst_pct)}% of its GICS industry group, "
            f"among the companies of {listing(peers.describe() for peers in self.among)}."
        )

    def explain(self, verdict: Any) -> str:
        share = percent(verdict.at_or_below / verdict.peers, apart_from=[self.worst_pct / 100])
        place = "outside" if verdict.passed else "in"
        return (
            f"A score of {number(verdict.score)} is {place} the worst {number(self.worst_pct)}% of {verdict.group}: "
            f"{verdict.at_or_below} of {verdict.peers} scored companies ({share}) are at or below it."
        )

"""Groups of GICS codes."""

from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.data.citations import citing
from methodologies.data.gics import RESTRUCTURED
from methodologies.data.gics_successors import match_gics, with_successors
from methodologies.phrases import listing
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.screens.gics import Code
from methodologies.rules.worksheet import Worksheet


class GicsClusters(Rule):
    """Labels a line with the cluster whose codes, or from March 2023 their successors, take in its own.

    A line in no cluster is out. So is one whose code is too short to tell, with a warning.
    """

    kind = "gics_clusters"
    stage = Stage.MEASURE
    figures = {"gics": Figure("GICS code", str), "value": Figure("Cluster", str)}

    clusters: dict[str, Annotated[tuple[Code, ...], Field(min_length=1)]] = Field(min_length=1)

    @model_validator(mode="after")
    def _do_not_overlap(self) -> Self:
        codes = [(code, name) for name, own in self.clusters.items() for code in with_successors(own, RESTRUCTURED)]
        for code, name in codes:
            if others := [other for broader, other in codes if other != name and code.startswith(broader)]:
                raise ValueError(f"{code} is in both {name} and {others[0]}")
        return self

    @property
    def screens(self) -> bool:
        return True

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines = sheet.parent
        cluster, vague = np.full(len(lines), "", dtype=object), np.zeros(len(lines), dtype=bool)
        for name, codes in self.clusters.items():
            within, too_short = match_gics(lines["gics"], codes, sheet.event.reference_date)
            cluster[within], vague = name, vague | too_short
        if (vague := vague & (cluster == "")).any():
            text = f"Some GICS codes have too few digits for the rule {self.title}, so their securities are out."
            sheet.notify("warning", text, lines.index[vague])
        labels = pd.Series(cluster, lines.index, dtype="str").mask(cluster == "")
        sheet.measures[self.id] = labels.reindex(sheet.rows.index)
        fails = {"vague": vague, "no_cluster": cluster == ""}
        return verdicts(lines.index, fails=fails, source=citing(lines), gics=lines["gics"], value=labels)

    def describe(self) -> str:
        sentences = []
        for name, codes in self.clusters.items():
            later = with_successors(codes, RESTRUCTURED)[len(set(codes)) :]
            also = f", and from {RESTRUCTURED} also {listing(later)}" if later else ""
            sentences.append(f"{name} has the GICS codes {listing(codes)}{also}.")
        return f"{' '.join(sentences)} Any other security is out."

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "vague":
            return f"The GICS code {verdict.gics} has too few digits to show its cluster."
        return f"The GICS code {verdict.gics} is in {verdict.value if verdict.passed else 'none of the clusters'}."

"""An index's ESG figures against its parent's."""

import pandas as pd

from methodologies.data.market import Market
from methodologies.engine.result import Result
from methodologies.rules.measures.esg_score import EsgScore


def esg_scores(result: Result, market: Market) -> "pd.Series[float]":
    """Each line's score on the reference date, from the version's provider, whether or not the event used it."""
    rules = result.definition.version_on(result.event.effective_date).rules
    provider = next((rule.provider for rule in rules if isinstance(rule, EsgScore)), "")
    rows = market.as_of("esg_scores", result.event.reference_date, provider=provider, required=False)
    return result.lines["company_id"].map(rows.set_index("company_id")["score"]).astype("float64")

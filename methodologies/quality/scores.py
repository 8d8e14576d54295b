"""ESG scores on the wrong scale."""

from collections.abc import Iterator

import pandas as pd

from methodologies.data.market import Market
from methodologies.phrases import number
from methodologies.quality.findings import Check, Finding, Severity, citations, day_before

_LEAST_FOR_FRACTIONS, _LEAST_FOR_RISK = 5, 20
# Risk ratings, where lower is better, centre on the low twenties, and few pass 40.
_RISK_MEDIAN, _RISK_95TH, _REVERSED = 32, 45, -0.3


def score_scales(market: Market) -> Iterator[Finding]:
    """A delivery is one file's scores of one provider and date. Dates with few scores are judged together."""
    rows = market.table("esg_scores", required=False).sort_values("date", kind="stable")
    history = rows.groupby(["company_id", "provider"])
    rows = rows.assign(before=history["score"].shift(), following=history["date"].shift(-1)).dropna(subset="score")
    sizes = rows.groupby(["source", "provider", "date"], observed=True)["score"].transform("size")
    rows = rows.assign(batch=rows["date"].where(sizes >= _LEAST_FOR_RISK))
    securities = market.table("securities", required=False)
    for _, delivery in rows.groupby(["source", "provider", "batch"], observed=True, dropna=False):
        if not (doubt := _doubt(delivery)):
            continue
        provider, first, last = delivery["provider"].iloc[0], delivery["date"].min(), delivery["date"].max()
        when = f"of {first.date()}" if first == last else f"from {first.date()} to {last.date()}"
        text = f"The {len(delivery):,} {provider + ' ' if provider else ''}scores {when} {doubt[1]}"
        ids = tuple(securities["security_id"][securities["company_id"].isin(delivery["company_id"])].unique())
        span = (first.date(), day_before(delivery["following"].max(skipna=False)))
        figures = (len(delivery), round(float(delivery["score"].sum()), 4))
        subject, cited = provider or "ESG scores", citations(delivery)
        yield Finding(doubt[0], Severity.WARNING, "esg_scores", subject, ids, *span, text, cited, figures)


def _doubt(delivery: pd.DataFrame) -> tuple[Check, str] | None:
    scores = delivery["score"]
    if len(scores) >= _LEAST_FOR_FRACTIONS and 0 < scores.max() <= 1:
        span = f"run from {number(scores.min())} to {number(scores.max())}"
        return Check.SCORES_AS_FRACTIONS, f"{span}. They look like fractions; scores run from 0 to 100."
    advice = "They look like risk ratings, where lower is better; the rules take higher as better."
    if len(scores) >= _LEAST_FOR_RISK and scores.median() <= _RISK_MEDIAN and scores.quantile(0.95) <= _RISK_95TH:
        shape = f"have a median of {scores.median():.1f}, and 95% are at most {scores.quantile(0.95):.1f}"
        return Check.SCORES_AS_RISK_RATINGS, f"{shape}. {advice}"
    pairs = delivery[["score", "before"]].dropna()
    if len(pairs) >= _LEAST_FOR_RISK and (correlation := pairs.corr("spearman").to_numpy()[0, 1]) <= _REVERSED:
        shape = f"have a rank correlation of {correlation:.2f} with the same companies' scores before"
        return Check.SCORES_AS_RISK_RATINGS, f"{shape}. {advice}"
    return None

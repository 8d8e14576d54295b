"""Reviews ignore changes of coverage."""

import pytest

from tests.engine.markets import Line, Sample, excluded, outcomes

REVIEWS = {
    "business-activities": ("2025-10-31", "involvement", {"category": "tobacco_retail", "revenue_pct": 30}),
    "global-compact": ("2025-09-19", "gss", {"status": "non_compliant"}),
}


@pytest.mark.parametrize("rule", REVIEWS)
def test_a_company_first_covered_since_the_reconstitution_stays_until_the_next(rule):
    effective, dataset, breach = REVIEWS[rule]
    sample = Sample(Line("NEW", category=None, status=None), Line("OLD"), Line("CLEAN"))
    for company in ("NEW", "OLD"):
        sample.add(dataset, date="2025-04-01", company_id=company, **breach)

    review = sample.rebalance(effective, ["NEW", "OLD", "CLEAN"])

    assert excluded(review) == {"OLD": rule}
    assert outcomes(review, rule)["NEW"] == "newly_covered"
    assert [each.security_ids for each in review.notices if "not covered on 2025-03-31" in each.text] == [("NEW",)]
    assert review.explanations()["reason"].str.endswith("so it stays until the next.").sum() == 1
    assert outcomes(sample.screen("2026-04-30", ["NEW", "CLEAN"]), rule)["NEW"] in ("involved", "excluded")

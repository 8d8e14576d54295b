# The MidCap 400 and SmallCap 600 rank scores within their own parents, and need coverage before their launch too.
extends: _series
calendar: XNYS
backward_assumption:
  datasets: [esg_scores, involvement, gss]
  live_from: 2020-03-31
  section: Appendix I
  research_from:
    controversial_weapons_tailor_made: 2012-12-31
    thermal_coal_extraction: 2015-12-31
    thermal_coal_power: 2015-12-31
    tobacco_production: 2012-12-31
    tobacco_related: 2012-12-31
    tobacco_retail: 2012-12-31
assumption: >-
  History before the launch follows the rules of January 2021, so it screens for thermal coal throughout and has no
  special rebalance. Only stakes wait for January 2019.
backdated_versions: [2013-03-04, 2020-09-18]
changes:
  - {before: 2022-04-29, remove: coal-rebalance}
  - set: {business-activities.uncovered: out, global-compact.uncovered: out}
  - replace:
      id: worst-scores
      kind: worst_in_parent
      title: Worst scores in the parent
      section: Eligibility Criteria, Exclusions Based on S&P Global ESG Score
      assumption: >-
        A company's place is the share of the parent's scored companies with a score at or below its own, itself
        included. Only the limit for the industry group relaxes, and it does so in every group at once.
      score: esg-score
      size: fmc
      group_pct: 25
      overall_pct: 10
      eligible_weight_pct: 75
      relaxed_group_pct: [20, 15]

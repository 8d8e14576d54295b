extends: _series
id: b3-brazil-esg
name: S&P/B3 Brazil ESG Index
base_date: 2014-04-30
base_value: 100
launch_date: 2020-08-31
backdated_versions: [2019-01-18]
tickers:
  BRL: {pr: SPBRESBP, tr: SPBRESBT}
  USD: {pr: SPBRESUP, tr: SPBRESUT}
backward_assumption:
  datasets: [involvement, gss]
  live_from: 2020-03-31
  section: Appendix F, Backward Data Assumption
  research_from:
    controversial_weapons_tailor_made: 2012-12-31
    thermal_coal_extraction: 2015-12-31
    thermal_coal_power: 2015-12-31
    tobacco_production: 2012-12-31
    tobacco_related: 2012-12-31
    tobacco_retail: 2012-12-31
changes:
  - replace:
      id: rebalance
      kind: reconstitution
      section: Index Construction, S&P/B3 Brazil ESG Index
      assumption: The price date is the reference date.
      months: [4]
      effective: {day: last_business_day}
  - add_event:
      id: reweighting
      kind: reweighting
      section: Index Construction, S&P/B3 Brazil ESG Index
      assumption: >-
        It takes effect at the month's end, with FMC and liquidity of its own reference date. Business activities and
        Global Standards Screening wait for April.
      months: [1, 7, 10]
      effective: {day: last_business_day}
      rules: [universe, fmc, esg-score, positive-score, mdvt, actively-traded, weights, caps]
  - after: fmc
    add:
      id: business-activities
      kind: involvement
      title: Business activities
      section: Eligibility Criteria, Exclusions Based on Business Activities
      assumption: A controversial-weapons record with no figures is direct involvement.
      provider: Sustainalytics
      limits:
        controversial_weapons_tailor_made: {revenue_above: 0}
        tobacco_production: {revenue_above: 0}
        tobacco_related: {revenue_from: 10}
        tobacco_retail: {revenue_from: 10}
        thermal_coal_extraction: {revenue_from: 5}
        thermal_coal_power: {revenue_from: 5}
  - after: business-activities
    add:
      id: global-compact
      kind: global_standards
      title: Global Compact
      section: Eligibility Criteria, Exclusions Based on Sustainalytics Global Standards Screening
      assumption: A company is a current constituent if any of its lines is.
      excluded: [non_compliant]
      excluded_for_newcomers: [watchlist]
  - after: global-compact
    add:
      id: msa-bar
      kind: msa_bar
      title: Controversies
      section: "Eligibility Criteria, Controversies: Media and Stakeholder Analysis Overlay"
      assumption: The year runs from the first April rebalance after the day of the removal.
  - after: msa-bar
    add:
      id: esg-score
      kind: esg_score
      title: ESG score
      section: Eligibility Criteria, Exclusions Based on ESG Score
      assumption: >-
        A company spun off since April's reference date takes its parent's score until the next April. It still leaves
        after its first day of trading, so the score counts only at a reweighting that finds it in the index.
      provider: S&P DJI
      spin_offs: parents_score
  - after: esg-score
    add:
      id: positive-score
      kind: threshold
      title: Score above zero
      section: Index Construction, S&P/B3 Brazil ESG Index
      assumption: A score of zero gives no weight, so the company is out.
      measure: esg-score
      above: 0
  - after: positive-score
    add:
      id: mdvt
      kind: value_traded
      title: Six-month MDVT
      section: Index Construction, S&P/B3 Brazil ESG Index
      assumption: A trading day with no row counts as zero, and a row with no volume is skipped.
      statistic: median
      months: 6
  - after: mdvt
    add:
      id: actively-traded
      kind: threshold
      title: Actively traded
      section: Eligibility Criteria, Index Universe
      assumption: An MDVT of zero gives a cap of zero, so the security is out.
      measure: mdvt
      above: 0
  - after: actively-traded
    add:
      id: weights
      kind: company_proportional
      title: Weighting
      section: Index Construction, S&P/B3 Brazil ESG Index
      assumption: A company's score counts once, and is split among its eligible lines.
      by: esg-score
      split_by: fmc
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps
      section: Index Construction, S&P/B3 Brazil ESG Index
      assumption: >-
        A liquidity weight is a share of the MDVT of those selected. The company cap and the liquidity caps are solved
        together.
      company_cap_pct: 10
      multiples:
        mdvt: {times: 4, relax_by: 0.5}
versions:
  - effective: 2019-01-31
    summary: A stake of 25% or more in a controversial weapons or tobacco business excludes a company.
    changes:
      - set:
          business-activities.limits.controversial_weapons_tailor_made.ownership_from: 25
          business-activities.limits.tobacco_production.ownership_from: 25
          business-activities.limits.tobacco_related.ownership_from: 25
          business-activities.limits.tobacco_retail.ownership_from: 25

# What the indices of the ESG Index Series share. Each member names its own universe.
family: esg
family_title: ESG Index Series
methodology: {title: S&P ESG Index Series Methodology, edition: May 2024}
shares: float
currencies: [USD]
base_date: 2010-04-30
base_value: 100
versions:
  - summary: The rules of the earliest history.
    schedule:
      - id: annual-rebalance
        kind: reconstitution
        section: Index Maintenance, Rebalancing
        assumption: Uncapped indices are priced on the reference date.
        months: [4]
        effective: {day: last_business_day}
        reference: {day: last_business_day, months_before: 1}
    rules:
      - id: universe
        kind: parent_universe
        title: Universe
        section: Eligibility Criteria, Index Universe; Index Maintenance, Rebalancing
        assumption: The parent's list is taken as far as it is announced by the effective date.
        list_on: open_after_effective
      - id: fmc
        kind: float_market_cap
        title: FMC
        section: Index Construction, Constituent Weightings
        assumption: FMC is taken on the reference date, and the last close stands where a day has none.
      - id: business-activities
        kind: involvement
        title: Business activities
        section: Eligibility Criteria, Exclusions Based on Business Activities
        assumption: >-
          A controversial-weapons record with no figures is direct involvement. A review spares a company that was not
          covered at the last reconstitution.
        provider: EIRIS
        uncovered: out_from_launch
        limits:
          controversial_weapons_tailor_made: {revenue_above: 0}
          tobacco_production: {revenue_above: 0}
          tobacco_related: {revenue_from: 10}
          tobacco_retail: {revenue_from: 10}
      - id: global-compact
        kind: global_compact_rank
        title: Global Compact
        section: Appendix II, Methodology Changes
        uncovered: out_from_launch
        worst_pct: 5
      - id: msa-bar
        kind: msa_bar
        title: Controversies
        section: Eligibility Criteria, Controversies; Index Maintenance, Additions and Deletions
        assumption: >-
          The year runs from the first annual rebalance after the day of the removal, and is counted in scheduled
          months. An msa_removed designation dates a removal and counts up to the effective date, and a later false one
          withdraws it.
      - id: esg-score
        kind: esg_score
        title: ESG score
        section: Eligibility Criteria, Exclusions Based on S&P Global ESG Score
        provider: S&P DJI
      - id: worst-scores
        kind: worst_scores
        title: Worst scores in the industry group
        section: Eligibility Criteria, Exclusions Based on S&P Global ESG Score
        assumption: >-
          A company's place is the share of scored companies with a score at or below its own, itself included, so
          companies with equal scores stay or go together. A company outside the global lists is added to its own count
          only.
        provider: S&P DJI
        worst_pct: 25
        among:
          - {universe: sp-global-largemidcap, without_types: [china_a]}
          - {universe: sp-global-1200}
      - id: selection
        kind: group_coverage
        title: Selection
        section: Index Construction, Constituent Selection
        assumption: >-
          Coverage is measured against the parent's whole group, excluded companies included. The last two steps end at
          the first company that would move coverage farther from the target, as in the English edition. Equal scores
          rank by FMC, then by id. Where regions are selected apart, a company is current only where its line is held.
        rank_by: esg-score
        size: fmc
        core_pct: 65
        target_pct: 75
        buffer_pct: 85
      - id: weights
        kind: proportional
        title: Weighting
        section: Index Construction, Constituent Weightings
        by: [fmc]

  # Footnote 3 gives only March 2013. This is its first day on which every home exchange was open.
  - effective: 2013-03-04
    summary: Sustainalytics replaces EIRIS as the provider of business involvement data.
    changes:
      - set: {business-activities.provider: Sustainalytics}

  # Footnote 4 gives only January 2019. This is its first day on which every home exchange was open.
  - effective: 2019-01-04
    summary: The rules at launch. A stake of 25% or more in a controversial weapons or tobacco business now counts.
    changes:
      - set:
          business-activities.limits.controversial_weapons_tailor_made.ownership_from: 25
          business-activities.limits.tobacco_production.ownership_from: 25
          business-activities.limits.tobacco_related.ownership_from: 25
          business-activities.limits.tobacco_retail.ownership_from: 25

  - effective: 2020-09-18
    summary: Thermal coal is excluded, through a special rebalance.
    changes:
      - set:
          business-activities.limits.thermal_coal_extraction: {revenue_from: 5}
          business-activities.limits.thermal_coal_power: {revenue_from: 5}
      - add_event:
          id: coal-rebalance
          kind: special
          section: Appendix II, Methodology Changes
          assumption: It runs every rule, with the last business day of August as its reference date.
          once: 2020-09-18

  - effective: 2022-04-29
    summary: >-
      Oil sands, small arms, military contracting and other controversial weapons business are excluded, and tobacco
      limits tighten. Global Standards Screening replaces Arabesque's rank. Quarterly eligibility reviews begin.
    changes:
      - remove: coal-rebalance
      - set:
          business-activities.limits.controversial_weapons_other: {revenue_above: 0, ownership_from: 25}
          business-activities.limits.small_arms_civilian: {revenue_above: 0, ownership_from: 25}
          business-activities.limits.small_arms_military: {revenue_above: 0, ownership_from: 25}
          business-activities.limits.small_arms_key_components: {revenue_above: 0, ownership_from: 25}
          business-activities.limits.small_arms_retail: {revenue_from: 5}
          business-activities.limits.military_weapons: {revenue_from: 10}
          business-activities.limits.military_related: {revenue_from: 10}
          business-activities.limits.oil_sands: {revenue_from: 5}
          business-activities.limits.tobacco_related: {revenue_from: 5}
          business-activities.limits.tobacco_retail: {revenue_from: 5}
      - replace:
          id: global-compact
          kind: global_standards
          title: Global Compact
          section: Eligibility Criteria, Exclusions Based on the United Nations Global Compact
          uncovered: out_from_launch
          excluded: [non_compliant]
      - add_event:
          id: quarterly-review
          kind: review
          section: Index Maintenance, Quarterly Eligibility Review
          months: [1, 7, 10]
          effective: {day: last_business_day}
          reference: {day: last_business_day, months_before: 1}
          rules: [universe, business-activities, global-compact]

  - effective: 2024-04-30
    summary: >-
      S&P Global supplies the scores and the business involvement data. The Global Compact review moves to March, June,
      September and December.
    changes:
      - set:
          business-activities.provider: S&P Global
          esg-score.provider: S&P Global
          worst-scores.provider: S&P Global
          quarterly-review.rules: [universe, business-activities]
      - add_event:
          id: global-compact-review
          kind: review
          section: Index Maintenance, Quarterly Eligibility Review
          months: [3, 6, 9, 12]
          effective: {day: third_friday}
          reference: {day: last_business_day, months_before: 1}
          rules: [universe, global-compact]

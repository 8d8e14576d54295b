id: ipsa-esg-tilted
name: S&P IPSA ESG Tilted Index
family: ipsa
family_title: IPSA
methodology: {title: O S&P IPSA ESG Tilted Index (index education paper), edition: "2021"}
parent: sp-ipsa
calendar: XSGO
currencies: [CLP]
shares: fixed
base_date: 2017-06-16
base_value: 100
launch_date: 2021-01-11
assumption: >-
  The paper gives no base date or value. The level is assumed to start at 100 on the first date of its history, and
  index shares to stay fixed between rebalances.
versions:
  - summary: The rules at launch.
    schedule:
      - id: annual-rebalance
        kind: reconstitution
        section: How the Index Works
        assumption: >-
          The paper names only June. The rebalance takes effect on the third Friday, as those of 2017 and 2021 did.
          The last business day of May is the reference date and the price date.
        months: [6]
        effective: {day: third_friday}
        reference: {day: last_business_day, months_before: 1}
    rules:
      - id: universe
        kind: parent_universe
        title: Universe
        section: How the Index Works
        assumption: As in the ESG Index Series, the parent's list is that of the open after the effective date.
        universe: sp-ipsa
        list_on: open_after_effective
      - id: fmc
        kind: float_market_cap
        title: FMC
        section: Appendix, steps 1 and 2
        assumption: Weight in the parent is FMC on the reference date, and the last close stands where a day has none.
      - id: business-activities
        kind: involvement
        title: Business activities
        section: How the Index Works
        assumption: >-
          The paper names the activities but not the limits, which are taken from the S&P/B3 Brazil ESG Index. A
          company that is not covered is out. A controversial-weapons record with no figures is direct involvement.
        provider: Sustainalytics
        limits:
          controversial_weapons_tailor_made: {revenue_above: 0, ownership_from: 25}
          tobacco_production: {revenue_above: 0, ownership_from: 25}
          tobacco_related: {revenue_from: 10, ownership_from: 25}
          tobacco_retail: {revenue_from: 10, ownership_from: 25}
          thermal_coal_extraction: {revenue_from: 5}
          thermal_coal_power: {revenue_from: 5}
      - id: global-compact
        kind: global_standards
        title: Global Compact
        section: How the Index Works
        assumption: A non-compliant company is out, as is one that is not covered. One on the watchlist stays.
        excluded: [non_compliant]
      - id: msa-bar
        kind: msa_bar
        title: Controversies
        section: Managing Controversies
        assumption: >-
          The year runs from the first June rebalance after the day of the removal, and is counted in scheduled months.
      - id: esg-score
        kind: esg_score
        title: ESG score
        section: How the Index Works
        provider: S&P DJI
        required: false
      - id: tilting-group
        kind: tilting_groups
        title: Tilting group
        section: Appendix, tilting groups
        assumption: >-
          Scores are counted by company in the whole parent, before exclusions. An industry group with no member in
          the parent does not count.
        score: esg-score
        least_scores: 2
      - id: tilt-score
        kind: tilt_score
        title: Tilt score
        section: Appendix, items a to c
        assumption: >-
          Scores are held between 0.5 and 99.5. Each company counts once in the mean and the sample standard deviation.
          A group's lowest z-score may be that of an excluded company.
        score: esg-score
        groups: tilting-group
        clamp: 0.5
      - id: business-group
        kind: designation_label
        title: Business group
        section: Appendix, step 3
        assumption: Business groups are those recorded in designations. A company with none is under no group cap.
        name: business_group
      - id: weights
        kind: proportional
        title: FMC weighting
        section: Appendix, step 2
        by: [fmc]
      - id: tilt
        kind: tilt
        title: Tilt
        section: Appendix, steps 1 to 3
        assumption: >-
          A group's weight includes its excluded companies. A group with no eligible company gives its weight to the
          others pro rata.
        by: tilt-score
        groups: tilting-group
        size: fmc
      - id: caps
        kind: limits
        title: Caps
        section: Appendix, step 3
        assumption: Both caps are met in one solution. The stock cap applies to each share line.
        stock_cap_pct: 15
        groups:
          business-group: {cap_pct: 25}

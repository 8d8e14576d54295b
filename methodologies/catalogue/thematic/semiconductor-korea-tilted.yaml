extends: _series
id: semiconductor-korea-tilted
name: S&P Global Semiconductor Korea Tilted Index
currencies: [KRW]
base_date: 2014-07-31
launch_date: 2021-11-01
tickers:
  KRW: {pr: SPGSKTKP, tr: SPGSKTKT, ntr: SPGSKTKN}
changes:
  - set:
      rebalance.months: [1, 7]
      liquidity.title: Six-month MDVT
      liquidity.statistic: median
      liquidity.months: 6
      weights.by: [price-fmc, exposure]
  - remove: total-cap
  - replace:
      id: universe
      kind: parent_universe
      title: Universe
      section: Eligibility Factors
      assumption: The list of the S&P Global BMI includes China A shares.
      universe: sp-global-bmi
      list_on: reference_date
      current_by: company
  - replace:
      id: listing
      kind: designated_listing
      title: Designated listing
      section: Multiple Share Classes and Dual Listed Companies
      size: fmc
  - after: listing
    add:
      id: exposure
      kind: rbics_exposure
      title: Exposure score
      section: Index Construction
      assumption: RBICS Focus covers a company if any row of its record has a focus flag, true or false.
      codes: [551020, 551030]
      tiers: [{score: 1, from_pct: 50}, {score: 0.5, from_pct: 20}]
      focus_score: 0.5
  - after: exposure
    add:
      id: home
      kind: label
      title: Domicile
      section: Index Construction
      of: domicile
      names: {South Korea: [KR]}
      otherwise: Other countries
  - after: home
    add:
      id: min-fmc
      kind: threshold
      title: Minimum FMC
      section: Eligibility Factors
      measure: fmc
      at_least: 100000000
      for_current: 80000000
  - after: min-fmc
    add:
      id: min-liquidity
      kind: threshold
      title: Minimum liquidity
      section: Appendix V
      measure: liquidity
      at_least: 2000000
      for_current: 1600000
  - after: min-liquidity
    add:
      id: selection
      kind: ranked
      title: Selection
      section: Index Construction
      assumption: The buffer keeps current constituents that rank in the top 12, or the top 48, of their whole group.
      rank_by: [fmc, exposure]
      size: fmc
      group_by: home
      groups:
        South Korea: {count: 10, automatic_rank: 8, buffer_rank: 12}
        Other countries: {count: 40, automatic_rank: 32, buffer_rank: 48}
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps and country weights
      section: Constituent Weightings
      assumption: The two limits total 100%, so each is an exact weight.
      stock_cap_pct: 8
      groups:
        home: {targets: {South Korea: 20, Other countries: 80}}
versions:
  - effective: 2015-01-30
    summary: The liquidity limit of the back-tested history falls to US$ 1.5 million.
    changes:
      - set: {min-liquidity.at_least: 1500000, min-liquidity.for_current: 1200000}

  - effective: 2015-07-31
    summary: The liquidity limit is US$ 3 million, and falls while fewer than ten Korean companies are eligible.
    changes:
      - replace:
          id: min-liquidity
          kind: yielding_threshold
          title: Minimum liquidity
          section: Eligibility Factors, footnote 15; Appendix V
          assumption: As in Appendix V, the limit falls for every country, and that for constituents stays at 80% of it.
          measure: liquidity
          at_least: 3000000
          for_current: 2400000
          step: 500000
          group_by: home
          group: South Korea
          count: 10

  - effective: 2021-11-01
    summary: From the launch, the liquidity limit no longer falls.
    changes:
      - replace:
          id: min-liquidity
          kind: threshold
          title: Minimum liquidity
          section: Eligibility Factors
          measure: liquidity
          at_least: 3000000
          for_current: 2400000

extends: _series
id: global-eco
name: S&P Global Eco Index
currencies: [USD, EUR, GBP, JPY]
base_date: 2003-11-24
base_value: 100
launch_date: 2008-01-07
tickers:
  USD: {pr: SPGTECOL, tr: SPGTECOT}
  EUR: {pr: SPGTECEP, tr: SPGTECET}
  GBP: {pr: SPGTECYP, tr: SPGTECYT}
assumption: The currency printed as HBP is GBP.
changes:
  - set:
      rebalance.months: [4, 10]
      rebalance.effective: {day: third_friday}
      rebalance.reference: {day: third_friday, months_before: 1}
      universe.list_on: open_after_effective
      weights.by: [price-fmc, exposure]
  - after: listing
    add:
      id: min-total-cap
      kind: threshold
      title: Minimum total market capitalisation
      section: Eligibility Factors
      measure: total-cap
      at_least: 500000000
  - after: min-total-cap
    add:
      id: min-fmc
      kind: threshold
      title: Minimum FMC
      section: Eligibility Factors
      measure: fmc
      at_least: 200000000
  - after: min-fmc
    add:
      id: min-liquidity
      kind: threshold
      title: Minimum liquidity
      section: Eligibility Factors
      measure: liquidity
      at_least: 2000000
      for_current: 1000000
  - after: min-liquidity
    add:
      id: clean-energy
      kind: index_constituent
      title: Clean energy exposure
      section: Index Construction
      index: global-clean-energy
      measure: exposure
  - after: clean-energy
    add:
      id: water
      kind: index_constituent
      title: Water exposure
      section: Index Construction
      index: global-water
      measure: exposure
  - after: water
    add:
      id: waste
      kind: judgement
      title: Environmental services exposure
      section: Index Construction, step 2
      assumption: A designation of true is a score of 1, and false is 0.
      name: waste_management
      choices:
        1: Waste management is its main business
        0.5: Significant exposure among several businesses
        0: No exposure
      synonyms: {true: 1, false: 0}
      excluded: [0]
      gics: [20201050]
      unless: [clean-energy, water]
  - after: waste
    add:
      id: cluster
      kind: highest
      title: Cluster
      section: Index Construction, step 1
      assumption: >-
        A company in two clusters counts once, where its exposure is higher. A tie follows the order of the
        methodology's table.
      of: {Clean Energy: clean-energy, Environmental Services: waste, Water: water}
      gives: name
  - after: cluster
    add:
      id: exposure
      kind: highest
      title: Exposure score
      section: Index Construction, step 2
      of: {Clean Energy: clean-energy, Environmental Services: waste, Water: water}
  - after: exposure
    add:
      id: selection
      kind: ranked
      title: Selection
      section: Index Construction, step 3
      assumption: The 80% and 120% buffer applies in every cluster. A short cluster gives no places to another.
      first_by: [exposure]
      rank_by: [fmc]
      size: fmc
      group_by: cluster
      groups:
        Clean Energy: {count: 15, automatic_rank: 12, buffer_rank: 18}
        Environmental Services: {count: 10, automatic_rank: 8, buffer_rank: 12}
        Water: {count: 15, automatic_rank: 12, buffer_rank: 18}
  - after: weights
    add: {id: caps, kind: limits, title: Caps, section: Constituent Weightings, stock_cap_pct: 10}

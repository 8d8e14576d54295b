extends: _series
id: global-consumer-enterprises
name: S&P Global Consumer Enterprises Index
parent: sp-developed-bmi
currencies: [USD, HKD]
base_date: 2007-03-31
launch_date: 2011-07-01
tickers:
  USD: {pr: SPGCEUP, tr: SPGCEUT, ntr: SPGCEUN}
  HKD: {pr: SPGCEHP, tr: SPGCEHT, ntr: SPGCEHN}
assumption: The launch date is printed as 01/07/2011, and read day first.
changes:
  - set:
      rebalance.effective.day: third_friday
      rebalance.reference.day: third_friday
      universe.universe: sp-developed-bmi
  - after: universe
    add:
      id: gics
      kind: gics
      title: GICS
      section: S&P Global Consumer Enterprises, Index Construction
      codes: [
        25101010, 25101020, 25102010, 25102020, 25201010, 25201020, 25201030, 25201040, 25201050, 25202010,
        25203010, 25203020, 25203030, 25301010, 25301020, 25301030, 25301040, 25302010, 25302020, 25501010,
        25502020, 25503010, 25503020, 25504010, 25504020, 25504030, 25504040, 25504050, 25504060]
  - after: gics
    add:
      id: market
      kind: label
      title: Market of domicile
      section: S&P Global Consumer Enterprises, Eligibility Factors
      of: market
  - after: market
    add:
      id: developed-domicile
      kind: one_of
      title: Developed-market domicile
      section: S&P Global Consumer Enterprises, Eligibility Factors
      measure: market
      values: [developed]
  - after: listing
    add:
      id: fmc-floor
      kind: threshold
      title: Minimum FMC
      section: S&P Global Consumer Enterprises, Eligibility Factors
      measure: fmc
      at_least: 100000000
  - after: fmc-floor
    add:
      id: liquidity-floor
      kind: threshold
      title: Minimum liquidity
      section: S&P Global Consumer Enterprises, Eligibility Factors
      measure: liquidity
      at_least: 10000000
  - after: liquidity-floor
    add:
      id: eps-growth
      kind: earnings_growth
      title: EPS growth
      section: S&P Global Consumer Enterprises, Index Construction
      assumption: >-
        Growth is measured against the size of the earlier EPS, so a smaller loss is growth. An earlier EPS of zero
        gives none.
  - after: eps-growth
    add:
      id: growth-floor
      kind: threshold
      title: Minimum EPS growth
      section: S&P Global Consumer Enterprises, Index Construction
      measure: eps-growth
      above: 0
      for_current: -5
      current_bound: at_least
  - after: growth-floor
    add:
      id: international-sales
      kind: fundamental
      title: International sales
      section: S&P Global Consumer Enterprises, Index Construction
      figure: international_sales_pct
  - after: international-sales
    add:
      id: sales-floor
      kind: threshold
      title: Minimum international sales
      section: S&P Global Consumer Enterprises, Index Construction
      measure: international-sales
      above: 40
  - after: sales-floor
    add:
      id: selection
      kind: ranked
      title: Selection
      section: S&P Global Consumer Enterprises, Index Construction
      rank_by: [total-cap]
      size: fmc
      count: 30
      automatic_rank: 15
      buffer_rank: 45
  - remove: price-fmc
  - replace:
      id: weights
      kind: equal_weights
      title: Equal weights
      section: S&P Global Consumer Enterprises, Constituent Weightings
  - set:
      rebalance.price.business_days_before: 5

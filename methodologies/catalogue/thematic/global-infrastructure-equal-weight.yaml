extends: _series
id: global-infrastructure-equal-weight
name: S&P Global Infrastructure Equal Weight Index
base_date: 2002-11-15
launch_date: 2018-02-12
tickers:
  USD: {pr: SPGTIEUP, tr: SPGTIEUT, ntr: SPGTIEUN}
changes:
  - replace:
      id: universe
      kind: component_universe
      title: Universe
      section: S&P Infrastructure Indices, Constituent Weightings
      indices: [global-infrastructure]
      list_on: reference_date
      stand_ins: true
  - remove: fmc
  - remove: total-cap
  - remove: liquidity
  - remove: listing
  - remove: price-fmc
  - replace:
      id: weights
      kind: equal_weights
      title: Equal weights
      section: S&P Infrastructure Indices, Constituent Weightings
  - set:
      rebalance.price.business_days_before: 5

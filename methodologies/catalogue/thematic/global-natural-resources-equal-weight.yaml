extends: _series
id: global-natural-resources-equal-weight
name: S&P Global Natural Resources Equal Weight Index
base_date: 2002-11-18
launch_date: 2018-02-12
tickers:
  USD: {pr: SPGNREUP, tr: SPGNREUT, ntr: SPGNREUN}
changes:
  - set:
      rebalance.months: [8]
  - add_event:
      id: reweighting
      kind: reweighting
      section: Index Maintenance, Rebalancing
      assumption: >-
        The reference date is the last business day of the month before. Nobody joins. A spin-off leaves, and so does a
        line that has left the parent or the index's clusters.
      months: [2, 5, 11]
      effective: {day: last_business_day}
      price: {business_days_before: 5}
  - replace:
      id: universe
      kind: component_universe
      title: Universe
      section: S&P Global Natural Resources Indices, Constituent Weightings
      indices: [global-natural-resources]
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
      section: S&P Global Natural Resources Indices, Constituent Weightings
  - set:
      rebalance.price.business_days_before: 5

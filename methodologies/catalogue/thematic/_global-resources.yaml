# A sub-index of the S&P Global Natural Resources Index, before it names its cluster.
extends: _resources
currencies: [USD, EUR]
base_date: 2002-11-15
launch_date: 2008-05-27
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
      price: {business_days_before: 7}
      rules: [universe, cluster, own-cluster, timber-reits, price-fmc, domicile, market, weights, caps]
  - after: cluster
    add:
      id: own-cluster
      kind: one_of
      title: The index's cluster
      section: S&P Global Natural Resources Indices, Index Construction
      measure: cluster
      values: [Agriculture, Energy, Metals and Mining]
  - after: timber-reits
    add:
      id: selection
      kind: ranked
      title: Selection
      section: S&P Global Natural Resources Indices, Index Construction
      rank_by: [total-cap]
      size: fmc
      count: 30
      automatic_rank: 20
      buffer_rank: 40
  - after: price-fmc
    add:
      id: domicile
      kind: label
      title: Domicile
      section: S&P Global Natural Resources Indices, Constituent Weightings
      of: domicile
  - after: domicile
    add:
      id: market
      kind: label
      title: Market of domicile
      section: S&P Global Natural Resources Indices, Constituent Weightings
      of: market
  - after: weights
    add:
      id: caps
      kind: limits
      title: Country caps
      section: S&P Global Natural Resources Indices, Constituent Weightings
      assumption: Both limits go by domicile. A sub-index has no stock cap.
      groups:
        domicile: {caps: {US: 40}}
        market: {caps: {emerging: 15}}

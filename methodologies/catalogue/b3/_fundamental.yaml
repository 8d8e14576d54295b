# Enhanced Value and Quality, which differ only in their score.
extends: _buffered
changes:
  - set:
      rebalance.months: [6, 12]
      history.months: 6
  - before: 2015-09-18
    remove: history
  - after: share-class
    add:
      id: sector
      kind: label
      title: Sector
      section: Index Construction, Constituent Weightings
      of: sector
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps and floor
      section: Index Construction, Constituent Weightings
      assumption: The three limits are solved together, for the weights that are closest to the uncapped ones.
      stock_cap_pct: 10
      floor_pct: 0.05
      groups:
        sector: {cap_pct: 40}

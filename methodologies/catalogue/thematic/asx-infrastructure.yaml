extends: _infrastructure
id: asx-infrastructure
name: S&P/ASX Infrastructure Index
parent: sp-asx-300
calendar: XASX
currencies: [AUD]
base_date: 2003-12-31
base_value: 100
launch_date: 2009-09-29
tickers:
  AUD: {pr: SPAXIF, tr: SPAXIFT}
changes:
  - set:
      rebalance.months: [11]
      rebalance.effective.day: third_friday
      rebalance.reference.day: third_friday
      fmc.currency: ""
      cluster.assumption: >-
        The source gives no GICS table for this index, so it takes that of the Asian and emerging indices.
  - replace:
      id: universe
      kind: parent_universe
      title: Universe
      section: S&P Infrastructure Indices, Eligibility Factors
      universe: sp-asx-300
      list_on: reference_date
  - replace:
      id: listing
      kind: designated_listing
      title: Designated listing
      section: Multiple Share Classes and Dual Listed Companies
      size: fmc
  - remove: total-cap
  - remove: liquidity
  - remove: total-cap-floor
  - remove: fmc-floor
  - remove: liquidity-floor
  - after: cluster
    add:
      id: local-listing
      kind: listing
      title: ASX listing
      section: S&P Infrastructure Indices, Eligibility Factors
      exchanges: [XASX]
versions:
  - effective: 2021-11-19
    summary: With ten constituents or fewer, weights are equal.
    changes:
      - set:
          caps.equal_up_to_count: 10

extends: _global-resources
id: global-natural-resources
name: S&P Global Natural Resources Index
currencies: [USD, EUR, GBP]
tickers:
  USD: {pr: SPGNRUP, tr: SPGNRUT, ntr: SPGNRUN}
  GBP: {pr: SPGTNRGP, tr: SPGTNRGT, ntr: SPGTNRGN}
  EUR: {pr: SPGNREP, ntr: SPGNRET}
changes:
  - replace:
      id: universe
      kind: component_universe
      title: Universe
      section: S&P Global Natural Resources Indices, Constituent Weightings
      indices: [global-natural-resources-agriculture, global-natural-resources-energy, global-natural-resources-metals]
      list_on: reference_date
      stand_ins: true
  - remove: own-cluster
  - remove: fmc
  - remove: total-cap
  - remove: liquidity
  - remove: listing
  - remove: fmc-floor
  - remove: liquidity-floor
  - remove: timber-reits
  - remove: selection
  - after: weights
    add:
      id: sub-index-weights
      kind: limits
      title: Weights in the sub-indices
      section: S&P Global Natural Resources Indices, Constituent Weightings
      assumption: Each third starts from the weights that the country caps give its sub-index.
      groups:
        domicile: {caps: {US: 40}}
        market: {caps: {emerging: 15}}
      within: {by: cluster, shares: {Agriculture: 1, Energy: 1, Metals and Mining: 1}}
  - set:
      reweighting.rules: ""
      caps.title: Stock cap
      caps.assumption: >-
        A stock holds at most 15% of its third, which is 5% of the index. The excess goes pro rata to the rest of that
        third, and takes no country group above its limit.
      caps.stock_cap_pct: 15
      caps.within: {by: cluster, shares: {Agriculture: 1, Energy: 1, Metals and Mining: 1}}

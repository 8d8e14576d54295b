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
  - set:
      reweighting.rules: ""
      caps.title: Equal thirds, country caps and stock cap
      caps.assumption: >-
        Each third is solved again under the country caps and a stock cap of 15% of the third, which is 5% of the index.
      caps.stock_cap_pct: 15
      caps.within: {by: cluster, shares: {Agriculture: 1, Energy: 1, Metals and Mining: 1}}

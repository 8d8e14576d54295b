# What the infrastructure indices share: clusters, carve-outs, and cluster weights under a stock cap.
extends: _series
changes:
  - after: universe
    add:
      id: cluster
      kind: gics_clusters
      title: Cluster
      section: S&P Infrastructure Indices, Index Construction
      clusters:
        Energy: [10101010, 10101020, 10102040]
        Transportation: [20305010, 20305020, 20305030]
        Utilities: [55101010, 55102010, 55103010, 55104010, 55105010, 55105020]
  - after: listing
    add:
      id: total-cap-floor
      kind: threshold
      title: Minimum total market capitalisation
      section: S&P Infrastructure Indices, Eligibility Factors
      measure: total-cap
      at_least: 250000000
  - after: total-cap-floor
    add:
      id: fmc-floor
      kind: threshold
      title: Minimum FMC
      section: S&P Infrastructure Indices, Eligibility Factors
      measure: fmc
      at_least: 100000000
  - after: fmc-floor
    add:
      id: liquidity-floor
      kind: threshold
      title: Minimum liquidity
      section: S&P Infrastructure Indices, Eligibility Factors
      measure: liquidity
      at_least: 1000000
  - after: liquidity-floor
    add:
      id: power-traders
      kind: judgement
      title: Power traders
      section: S&P Infrastructure Indices, Index Construction
      assumption: A company with no decision stays.
      name: power_trader
      gics: [55105010]
      choices:
        true: Mainly markets or trades energy
        false: Independent power producer
      excluded: [true]
      required: false
  - after: weights
    add:
      id: caps
      kind: limits
      title: Cluster weights and stock cap
      section: S&P Infrastructure Indices, Constituent Weightings
      assumption: >-
        A cluster holds at most its count times the stock cap. The rest goes in equal amounts to the clusters with room.
      stock_cap_pct: 10
      groups:
        cluster:
          targets: {Energy: 20, Transportation: 40, Utilities: 40}
          shortfall: equally
versions:
  - effective: 2017-03-31
    summary: Airports that live on retail, and ports that live on logistics, are excluded.
    changes:
      - after: power-traders
        add:
          id: airport-retail
          kind: judgement
          title: Airport retailers
          section: S&P Infrastructure Indices, Index Construction; Appendix IV
          assumption: A company with no decision stays.
          name: airport_retail
          gics: [20305010]
          choices:
            true: Revenue is mainly from food, drink or merchandise
            false: Airport operator
          excluded: [true]
          required: false
      - after: airport-retail
        add:
          id: port-logistics
          kind: judgement
          title: Port logistics
          section: S&P Infrastructure Indices, Index Construction; Appendix IV
          assumption: A company with no decision stays.
          name: port_logistics
          gics: [20305030]
          choices:
            true: Revenue is mainly from logistics
            false: Port operator
          excluded: [true]
          required: false

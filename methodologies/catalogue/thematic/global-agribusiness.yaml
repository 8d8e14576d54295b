extends: _series
id: global-agribusiness
name: S&P Global Agribusiness Equity Index
currencies: [USD, EUR, GBP]
base_date: 2003-11-21
launch_date: 2008-05-20
tickers:
  USD: {pr: SPAGREDP, tr: SPAEREDT, ntr: SPAEREDN}
  EUR: {pr: SPAGREEP, tr: SPAEREET, ntr: SPAEREEN}
changes:
  - set:
      rebalance.months: [5, 11]
      rebalance.effective.day: third_friday
      liquidity.title: Six-month ADVT
      liquidity.months: 6
  - after: universe
    add:
      id: gics
      kind: gics
      title: GICS
      section: S&P Global Agribusiness Equity Index, Index Construction
      codes: [30202010, 30202030, 20106015, 15101030]
  - after: listing
    add:
      id: total-cap-floor
      kind: threshold
      title: Minimum total market capitalisation
      section: S&P Global Agribusiness Equity Index, Eligibility Factors
      measure: total-cap
      at_least: 1000000000
  - after: total-cap-floor
    add:
      id: fmc-floor
      kind: threshold
      title: Minimum FMC
      section: S&P Global Agribusiness Equity Index, Eligibility Factors
      measure: fmc
      at_least: 300000000
  - after: fmc-floor
    add:
      id: liquidity-floor
      kind: threshold
      title: Minimum liquidity
      section: S&P Global Agribusiness Equity Index, Eligibility Factors
      measure: liquidity
      at_least: 3000000
  - after: liquidity-floor
    add:
      id: cluster
      kind: judgement
      title: Agribusiness cluster
      section: S&P Global Agribusiness Equity Index, Index Construction
      assumption: Within the four sub-industries, the committee's view of a company's operations decides its cluster.
      name: agribusiness_cluster
      choices:
        producers: Producers, Distributors and Processors
        equipment: Equipment and Materials Suppliers
        none: Not an agribusiness
      excluded: [none]
  - after: cluster
    add:
      id: selection
      kind: ranked
      title: Selection
      section: S&P Global Agribusiness Equity Index, Index Construction
      rank_by: [total-cap]
      size: fmc
      group_by: cluster
      groups:
        Producers, Distributors and Processors: {count: 12, automatic_rank: 9, buffer_rank: 15}
        Equipment and Materials Suppliers: {count: 12, automatic_rank: 9, buffer_rank: 15}
  - after: weights
    add:
      id: caps
      kind: limits
      title: Cluster weights and stock cap
      section: S&P Global Agribusiness Equity Index, Constituent Weightings
      stock_cap_pct: 8
      groups:
        cluster:
          targets:
            Producers, Distributors and Processors: 50
            Equipment and Materials Suppliers: 50
versions:
  - effective: 2017-11-17
    summary: The reference date moves from the end of the month before to its third Friday.
    changes:
      - set:
          rebalance.reference.day: third_friday
  - effective: 2021-04-16
    summary: Companies are ranked by FMC, in place of total market capitalisation.
    changes:
      - set:
          selection.rank_by: [fmc]

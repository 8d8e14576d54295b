extends: _infrastructure
id: global-infrastructure
name: S&P Global Infrastructure Index
currencies: [USD, AUD, CAD, EUR, GBP, JPY, KRW, NZD]
base_date: 2001-11-16
launch_date: 2007-02-22
tickers:
  USD: {pr: SPGTIND, tr: SPGTINTR, ntr: SPGTINNT}
  EUR: {pr: SPGTINE, tr: SPGTITRE, ntr: SPGTINNE}
changes:
  - set:
      cluster.clusters.Energy: [10102040]
      listing.need: required_if_emerging
      liquidity-floor.for_groups: {market: {emerging: 500000}}
      liquidity-floor.assumption: The lower limit is for companies domiciled in an emerging market.
      caps.stock_cap_pct: 5
  - after: cluster
    add:
      id: market
      kind: label
      title: Market of domicile
      section: S&P Infrastructure Indices, Eligibility Factors
      of: market
  - after: price-fmc
    add:
      id: company-fmc
      kind: company_float_market_cap
      title: FMC of the company
      section: S&P Infrastructure Indices, Index Construction, S&P Global Infrastructure
      assumption: The parent company's FMC adds up all its share lines, including those that the index cannot hold.
      currency: USD
  - after: company-fmc
    add:
      id: precedence
      kind: precedence
      title: Precedence
      section: S&P Infrastructure Indices, Index Construction, S&P Global Infrastructure
      assumption: >-
        Step 3 says emerging where the developed-market stocks are meant. They fill each cluster, and further emerging
        stocks are taken only where they run out.
      of: market
      preferred: developed
      set_aside: {count: 15, rank_by: company-fmc, group_by: cluster, per_group: 10}
  - after: precedence
    add:
      id: selection
      kind: ranked
      title: Selection
      section: S&P Infrastructure Indices, Index Construction, S&P Global Infrastructure
      assumption: >-
        The committee can admit more emerging stocks by allowing their home listings, or by lowering their liquidity
        limit.
      first_by: [precedence]
      rank_by: [fmc]
      size: fmc
      group_by: cluster
      groups:
        Energy: {count: 15}
        Transportation: {count: 30}
        Utilities: {count: 30}
      relax: [listing.also_in, liquidity-floor.for_groups.market.emerging]

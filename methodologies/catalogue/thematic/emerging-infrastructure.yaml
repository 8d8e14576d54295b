extends: _infrastructure
id: emerging-infrastructure
name: S&P Emerging Markets Infrastructure Index
parent: sp-emerging-bmi
currencies: [USD, EUR, GBP]
base_date: 2004-11-19
launch_date: 2007-11-15
tickers:
  USD: {pr: SPGEIFD, tr: SPGEIFDT, ntr: SPGEIFDN}
  EUR: {pr: SPGEIFE, tr: SPGEIFET, ntr: SPGEIFEN}
changes:
  - set:
      universe.universe: sp-emerging-bmi
      universe.also: {sp-global-bmi: [KR]}
      # Step 3 protects a listing that is in the index, not its company.
      universe.current_by: line
      fmc-floor.at_least: 200000000
  - remove: listing
  - after: liquidity-floor
    add:
      id: listing
      kind: developed_listing
      title: Preferred listing
      section: S&P Infrastructure Indices, Eligibility Factors
      assumption: >-
        The most liquid of a company's developed-market listings that meet the limits represents it. With none, its
        designated listing does.
      by: liquidity
      size: fmc
      need: preferred
  - after: listing
    add:
      id: emerging-revenue
      kind: judgement
      title: Emerging-market revenue
      section: S&P Infrastructure Indices, Eligibility Factors
      assumption: Every candidate needs a decision, whatever its domicile.
      name: emerging_revenue_majority
      choices:
        true: Most revenue is from emerging markets
        false: Most revenue is from developed markets
      excluded: [false]
  - after: price-fmc
    add:
      id: listing-market
      kind: label
      title: Market of listing
      section: S&P Infrastructure Indices, Index Construction
      of: listing_market
  - after: listing-market
    add:
      id: precedence
      kind: precedence
      title: Precedence
      section: S&P Infrastructure Indices, Index Construction, S&P Emerging Markets Infrastructure
      of: listing-market
      preferred: developed
  - after: precedence
    add:
      id: selection
      kind: ranked_with_pool
      title: Selection
      section: S&P Infrastructure Indices, Index Construction, S&P Emerging Markets Infrastructure
      assumption: >-
        A constituent with an emerging listing displaces the smallest newcomer with a developed one that it beats on
        both FMC and ADVT. Places left over go by FMC alone, and the cluster weights stay as they are.
      first_by: [precedence]
      rank_by: [fmc]
      size: fmc
      group_by: cluster
      groups:
        Energy: {count: 6}
        Transportation: {count: 12}
        Utilities: {count: 12}
      keep_if_higher: [fmc, liquidity]

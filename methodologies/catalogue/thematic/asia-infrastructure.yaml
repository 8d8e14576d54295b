extends: _infrastructure
id: asia-infrastructure
name: S&P Asia Infrastructure Index
currencies: [USD, EUR, JPY, SEK]
base_date: 2003-11-21
launch_date: 2008-05-19
summaries:
  2017-03-31: Retail airports and logistics ports are excluded, and current constituents need less liquidity.
tickers:
  USD: {pr: SPATINFP, tr: SPATINFT, ntr: SPATINFN}
  JPY: {pr: SPATINYP, tr: SPATINYT, ntr: SPATINYN}
  EUR: {pr: SPATINEP, tr: SPATINET, ntr: SPATINEN}
changes:
  - replace:
      id: universe
      kind: parent_universe
      title: Universe
      section: S&P Infrastructure Indices, Eligibility Factors
      universe: sp-global-bmi
      list_on: reference_date
      current_by: company
  - replace:
      id: listing
      kind: designated_listing
      title: Designated listing
      section: Multiple Share Classes and Dual Listed Companies
      size: fmc
  - set:
      liquidity-floor.at_least: 2000000
  - after: cluster
    add:
      id: domicile
      kind: label
      title: Domicile
      section: S&P Infrastructure Indices, Eligibility Factors
      of: domicile
  - after: domicile
    add:
      id: asian-domicile
      kind: one_of
      title: Asian domicile
      section: S&P Infrastructure Indices, Eligibility Factors
      assumption: Asia is East, South-East and South Asia. India is not eligible.
      measure: domicile
      values: [BD, CN, HK, ID, JP, KR, LK, MO, MY, PH, PK, SG, TH, TW, VN]
  - after: asian-domicile
    add:
      id: listing-country
      kind: label
      title: Listing country
      section: S&P Infrastructure Indices, Eligibility Factors
      of: listing_country
  - after: listing-country
    add:
      id: asian-listing
      kind: one_of
      title: Asian listing
      section: S&P Infrastructure Indices, Eligibility Factors
      measure: listing-country
      values: [BD, CN, HK, ID, JP, KR, LK, MO, MY, PH, PK, SG, TH, TW, VN]
  - after: asian-listing
    add:
      id: share-type
      kind: listing
      title: China A and B shares
      section: S&P Infrastructure Indices, Eligibility Factors
      without_types: [china_a, china_b]
  - after: price-fmc
    add:
      id: selection
      kind: ranked
      title: Selection
      section: S&P Infrastructure Indices, Index Construction, S&P Asia Infrastructure
      rank_by: [total-cap]
      size: fmc
      group_by: cluster
      groups:
        Energy: {count: 6}
        Transportation: {count: 12}
        Utilities: {count: 12}
      relax: [liquidity-floor.at_least, total-cap-floor.at_least, fmc-floor.at_least]
  - since: 2017-03-31
    set:
      liquidity-floor.for_current: 1500000
      selection.relax:
        [liquidity-floor.at_least, liquidity-floor.for_current, total-cap-floor.at_least, fmc-floor.at_least]
versions:
  - effective: 2016-03-31
    summary: Buffers of two places in Energy, and four in Transportation and Utilities, protect current constituents.
    changes:
      - set:
          selection.assumption: A newcomer enters by right at rank 8 or better, and in Energy at rank 4 or better.
          selection.groups:
            Energy: {count: 6, automatic_rank: 4, buffer_rank: 8}
            Transportation: {count: 12, automatic_rank: 8, buffer_rank: 16}
            Utilities: {count: 12, automatic_rank: 8, buffer_rank: 16}

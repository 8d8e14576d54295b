# What the North American natural resources index shares with its sub-indices.
extends: _resources
parent: sp-global-commodity-resources
calendar: north-america
base_date: 2004-12-31
backdated_versions: [2015-09-01]
changes:
  - set:
      rebalance.months: [2, 5, 8, 11]
      fmc-floor.section: S&P BMI North American Natural Resources, Eligibility Factors
      liquidity-floor.section: S&P BMI North American Natural Resources, Eligibility Factors
      cluster.assumption: The clusters are those of the global indices at the launch, in November 2015, and since.
  - replace:
      id: universe
      kind: parent_universe
      title: Universe
      section: S&P BMI North American Natural Resources, Eligibility Factors
      universe: sp-global-commodity-resources
      list_on: reference_date
  - replace:
      id: listing
      kind: designated_listing
      title: Designated listing
      section: Multiple Share Classes and Dual Listed Companies
      size: fmc
  - remove: total-cap
  - after: cluster
    add:
      id: domicile
      kind: label
      title: Domicile
      section: S&P BMI North American Natural Resources, Eligibility Factors
      of: domicile
  - after: domicile
    add:
      id: home-domicile
      kind: one_of
      title: US or Canadian domicile
      section: S&P BMI North American Natural Resources, Eligibility Factors
      measure: domicile
      values: [US, CA]
  - after: home-domicile
    add:
      id: listing-country
      kind: label
      title: Listing country
      section: S&P BMI North American Natural Resources, Eligibility Factors
      of: listing_country
  - after: listing-country
    add:
      id: home-listing
      kind: one_of
      title: US or Canadian listing
      section: S&P BMI North American Natural Resources, Eligibility Factors
      assumption: Both the domicile and the listing must be in one of the two countries.
      measure: listing-country
      values: [US, CA]
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps
      section: S&P BMI North American Natural Resources, Constituent Weightings
      company_cap_pct: 10
versions:
  - effective: 2020-04-17
    summary: Rebalances move to the end of March, June, September and December.
    changes:
      - set:
          rebalance.months: [3, 6, 9, 12]
  - effective: 2021-12-31
    summary: The universe is the parent's list at the open after the effective date.
    changes:
      - set:
          universe.list_on: open_after_effective

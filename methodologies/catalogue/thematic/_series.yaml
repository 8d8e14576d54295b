# What the thematic indices share. Each member adds its own screens, selection and limits.
family: thematic
family_title: S&P Thematic Indices
methodology: {title: S&P Thematic Indices Methodology, edition: November 2021}
parent: sp-global-bmi
calendar: weekdays
currencies: [USD]
shares: fixed
spin_offs: next_rebalance
parent_deletions: next_rebalance
base_value: 1000
versions:
  - summary: The earliest rules.
    schedule:
      - id: rebalance
        kind: reconstitution
        section: Index Maintenance, Rebalancing; Index Policy, Pro-forma Files
        months: [3, 9]
        effective: {day: last_business_day}
        reference: {day: last_business_day, months_before: 1}
        price: {business_days_before: 7}
    rules:
      - id: universe
        kind: listing_universe
        title: Universe
        section: Eligibility Factors
        assumption: >-
          Membership and size come from a company's lines on the list, also where a receipt represents it. A
          constituent that leaves the list stays until it is delisted, or until the next rebalance.
        universe: sp-global-bmi
        list_on: reference_date
        current_by: company
      - id: fmc
        kind: float_market_cap
        title: FMC
        section: Eligibility Factors
        currency: USD
      - id: total-cap
        kind: total_market_cap
        title: Total market capitalisation
        section: Eligibility Factors
        assumption: >-
          It adds up the company's share lines, without IWF and without receipts. Units are not added to the shares in
          them.
        currency: USD
      - id: liquidity
        kind: value_traded
        title: Three-month ADVT
        section: Eligibility Factors
        statistic: mean
        months: 3
        currency: USD
      - id: listing
        kind: developed_listing
        title: Developed-market listing
        section: Eligibility Factors; Multiple Share Classes and Dual Listed Companies
        assumption: >-
          A designated listing in a developed market stands. Otherwise the company's most liquid listing there
          represents it and supplies price and liquidity, and its size is that of all the company's lines on the list.
        by: liquidity
        size: fmc
      - id: price-fmc
        kind: float_market_cap
        title: FMC on the price date
        section: Constituent Weightings; Index Policy, Pro-forma Files
        assumption: Weights take FMC on the price date; screens and ranks take the reference date.
        on: price_date
      - id: weights
        kind: proportional
        title: Weighting
        section: Constituent Weightings
        by: [price-fmc]

extends: _clean-energy
id: global-clean-energy
name: S&P Global Clean Energy Index
currencies: [USD, AUD, EUR, KRW, GBP, NZD]
base_date: 2003-11-24
launch_date: 2007-02-22
tickers:
  USD: {pr: SPGTCLEN, tr: SPGTCLTR, ntr: SPGTCLNT}
  AUD: {pr: SPGTCLAP, tr: SPGTCLAT, ntr: SPGTCLAN}
  EUR: {pr: SPGTCLTE, tr: SPGTCTRE, ntr: SPGTCEEN}
  KRW: {pr: SPGTCEKP, tr: SPGTCEKT, ntr: SPGTCEKN}
  NZD: {pr: SPGCLENP, tr: SPGCLENT, ntr: SPGCLENN}
summaries:
  2022-04-15: Listings in emerging markets become eligible.
changes:
  - since: 2022-04-15
    replace:
      id: universe
      kind: parent_universe
      title: Universe
      section: Eligibility Factors; Appendix IV, Domicile and Trading Venue
      assumption: Every member of the S&P Global BMI is domiciled and trades in a developed or emerging market.
      universe: sp-global-bmi
      list_on: reference_date
      current_by: company
  - {since: 2022-04-15, remove: listing}
  - since: 2022-04-15
    after: liquidity
    add:
      id: listing
      kind: designated_listing
      title: Designated listing
      section: Multiple Share Classes and Dual Listed Companies
      size: fmc

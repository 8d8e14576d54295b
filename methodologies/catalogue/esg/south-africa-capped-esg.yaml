extends: _capped
id: south-africa-capped-esg
name: S&P South Africa Domestic Shareholder Weighted (DSW) Capped ESG Index
parent: sp-south-africa-dsw-capped
launch_date: 2019-05-06
tickers:
  ZAR: {pr: SPSAECZP, tr: SPSAECZT, ntr: SPSAECZN}
calendar: XJSE
currencies: [ZAR, USD]
changes:
  - set: {universe.universe: sp-south-africa-dsw-capped}
  - after: weights
    add:
      id: caps
      kind: limits
      title: Stock cap
      section: Index Construction, Constituent Weightings
      assumption: The cap is on each line, and the excess goes to the other lines in proportion to their weights.
      stock_cap_pct: 10

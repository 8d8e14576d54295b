extends: _composite
id: sp1500-esg
name: S&P Composite 1500 ESG Index
parent: sp1500
calendar: XNYS
launch_date: 2021-01-11
tickers:
  USD: {pr: SPRESUP, tr: SPRESUT, ntr: SPRESUN}
changes:
  - set:
      universe.indices:
        - sp500-esg
        - sp400-esg
        - sp600-esg

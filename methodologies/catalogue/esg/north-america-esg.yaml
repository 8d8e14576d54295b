extends: _composite
id: north-america-esg
name: S&P North America LargeMidCap ESG Index
parent: sp-north-america-largemidcap
calendar: north-america
launch_date: 2019-05-06
tickers:
  USD: {tr: SPNALMUT}
changes:
  - set:
      universe.indices:
        - united-states-esg
        - canada-esg

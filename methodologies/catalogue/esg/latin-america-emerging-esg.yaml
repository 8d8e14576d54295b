extends: _series
id: latin-america-emerging-esg
name: S&P Latin America Emerging LargeMidCap ESG Index
parent: sp-latin-america-emerging-largemidcap
calendar: latin-america
launch_date: 2019-05-06
tickers:
  USD: {tr: SPLAELUT}
changes:
  - set: {universe.universe: sp-latin-america-emerging-largemidcap}

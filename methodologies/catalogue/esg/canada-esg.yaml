extends: _series
id: canada-esg
name: S&P Canada LargeMidCap ESG Index
parent: sp-canada-largemidcap
calendar: XTSE
currencies: [USD, CAD]
optional_currencies: [CAD]
launch_date: 2019-05-06
tickers:
  USD: {tr: SPCALMUT}
changes:
  - set: {universe.universe: sp-canada-largemidcap}

extends: _series
id: europe-developed-esg
name: S&P Europe Developed LargeMidCap ESG Index
parent: sp-europe-developed-largemidcap
calendar: europe
currencies: [USD, EUR]
optional_currencies: [EUR]
launch_date: 2019-05-06
tickers:
  USD: {tr: SPEDLMUT}
changes:
  - set: {universe.universe: sp-europe-developed-largemidcap}

extends: _series
id: europe350-esg
name: S&P Europe 350 ESG Index
parent: sp-europe-350
calendar: europe
currencies: [USD, EUR]
optional_currencies: [EUR]
launch_date: 2019-05-06
tickers:
  USD: {pr: SPEESUP, tr: SPEESUT, ntr: SPEESUN}
changes:
  - set: {universe.universe: sp-europe-350}

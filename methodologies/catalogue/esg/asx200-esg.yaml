extends: _series
id: asx200-esg
name: S&P/ASX 200 ESG Index
parent: sp-asx-200
calendar: XASX
launch_date: 2019-05-06
tickers:
  USD: {pr: SPAESGUP, tr: SPAESGUT, ntr: SPAESGUN}
  AUD: {pr: SPAESAAP, tr: SPAESAAT, ntr: SPAESAN}
currencies: [USD, AUD]
sydney_fixing: [AUD]
currency_launch_dates: {AUD: 2020-07-06}
changes:
  - set: {universe.universe: sp-asx-200}

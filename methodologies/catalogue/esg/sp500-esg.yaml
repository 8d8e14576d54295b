extends: _series
id: sp500-esg
name: S&P 500 ESG Index
parent: sp500
calendar: XNYS
launch_date: 2019-01-28
tickers:
  USD: {pr: SPXESUP, tr: SPXESUT, ntr: SPXESUN}
changes:
  - set: {universe.universe: sp500}

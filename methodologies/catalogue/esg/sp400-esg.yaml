extends: _smaller
id: sp400-esg
name: S&P MidCap 400 ESG Index
parent: sp400
launch_date: 2021-01-11
tickers:
  USD: {pr: SPMESUP, tr: SPMESUT, ntr: SPMESUN}
changes:
  - set: {universe.universe: sp400}

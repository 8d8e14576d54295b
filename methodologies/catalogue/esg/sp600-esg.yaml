extends: _smaller
id: sp600-esg
name: S&P SmallCap 600 ESG Index
parent: sp600
launch_date: 2021-01-11
tickers:
  USD: {pr: SPSESUP, tr: SPSESUT, ntr: SPSESUN}
changes:
  - set: {universe.universe: sp600}

extends: _style
id: sp500-value-esg
name: S&P 500 Value ESG Index
parent: sp500-value
launch_date: 2022-08-29
tickers:
  USD: {pr: SPVESUP, tr: SPVESUT, ntr: SPVESUN}
changes:
  - set: {universe.universe: sp500-value}

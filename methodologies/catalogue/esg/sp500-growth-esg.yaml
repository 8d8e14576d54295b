extends: _style
id: sp500-growth-esg
name: S&P 500 Growth ESG Index
parent: sp500-growth
launch_date: 2022-08-29
tickers:
  USD: {pr: SPGESUP, tr: SPGESUT, ntr: SPGESUN}
changes:
  - set: {universe.universe: sp500-growth}

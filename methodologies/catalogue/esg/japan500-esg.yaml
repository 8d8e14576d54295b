extends: _series
id: japan500-esg
name: S&P Japan 500 ESG Index
parent: sp-japan-500
calendar: XTKS
currencies: [USD, JPY]
optional_currencies: [JPY]
launch_date: 2019-05-06
tickers:
  USD: {pr: SPJESGUP, tr: SPJESGUT, ntr: SPJESGUN}
moved_versions: {2022-04-29: 2022-04-28}
assumption: Tokyo was closed on 2022-04-29, so that day's changes came with the rebalance of the day before.
changes:
  - set: {universe.universe: sp-japan-500}

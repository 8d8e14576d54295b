extends: _series
id: asia-pacific-emerging-plus-esg
name: S&P Asia Pacific Emerging Plus LargeMidCap ESG Index
parent: sp-asia-pacific-emerging-plus-largemidcap
calendar: weekdays
launch_date: 2019-05-06
tickers:
  USD: {tr: SPAPELUT}
changes:
  - set: {universe.universe: sp-asia-pacific-emerging-plus-largemidcap}

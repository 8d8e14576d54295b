extends: _series
id: asia-pacific-emerging-esg
name: S&P Asia Pacific Emerging LargeMidCap ESG Index
parent: sp-asia-pacific-emerging-largemidcap
calendar: weekdays
launch_date: 2019-05-06
tickers:
  USD: {tr: SPAPELUT}
changes:
  - set: {universe.universe: sp-asia-pacific-emerging-largemidcap}

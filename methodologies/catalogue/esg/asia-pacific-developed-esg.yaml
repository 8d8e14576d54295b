extends: _series
id: asia-pacific-developed-esg
name: S&P Asia Pacific Developed LargeMidCap ESG Index
parent: sp-asia-pacific-developed-largemidcap
calendar: weekdays
launch_date: 2019-05-06
tickers:
  USD: {tr: SPAPDLUT}
changes:
  - set: {universe.universe: sp-asia-pacific-developed-largemidcap}

extends: _series
id: asia-pacific-developed-ex-korea-esg
name: S&P Asia Pacific Developed ex Korea LargeMidCap ESG Index
parent: sp-asia-pacific-developed-ex-korea-largemidcap
calendar: asia-pacific-ex-korea
launch_date: 2019-05-06
tickers:
  USD: {tr: SPADXKUT}
changes:
  - set: {universe.universe: sp-asia-pacific-developed-ex-korea-largemidcap}

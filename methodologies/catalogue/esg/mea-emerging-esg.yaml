extends: _series
id: mea-emerging-esg
name: S&P Mid-East and Africa Emerging LargeMidCap ESG Index
parent: sp-mea-emerging-largemidcap
calendar: weekdays
launch_date: 2019-05-06
tickers:
  USD: {tr: SPMAELUT}
changes:
  - set: {universe.universe: sp-mea-emerging-largemidcap}

extends: _series
id: europe-emerging-esg
name: S&P Europe Emerging LargeMidCap ESG Index
parent: sp-europe-emerging-largemidcap
calendar: europe-emerging
launch_date: 2019-05-06
tickers:
  USD: {tr: SPEELMUT}
changes:
  - set: {universe.universe: sp-europe-emerging-largemidcap}

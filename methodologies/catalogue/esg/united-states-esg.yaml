extends: _series
id: united-states-esg
name: S&P United States LargeMidCap ESG Index
parent: sp-united-states-largemidcap
calendar: XNYS
launch_date: 2019-05-06
tickers:
  USD: {tr: SPUSLMUT}
changes:
  - set: {universe.universe: sp-united-states-largemidcap}

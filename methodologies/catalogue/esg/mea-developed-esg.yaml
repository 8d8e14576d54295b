extends: _series
id: mea-developed-esg
name: S&P Mid-East and Africa Developed LargeMidCap ESG Index
parent: sp-mea-developed-largemidcap
calendar: israel
launch_date: 2019-05-06
tickers:
  USD: {tr: SPMADLUT}
changes:
  - set: {universe.universe: sp-mea-developed-largemidcap}

extends: _series
id: asia-pacific-developed-ex-anz-esg
name: S&P Asia Pacific Developed ex-Australia & New Zealand LargeMidCap ESG Index
parent: sp-asia-pacific-developed-ex-anz-largemidcap
calendar: weekdays
launch_date: 2019-09-30
tickers:
  USD: {pr: SPAEXEAP, tr: SPAEXEAT, ntr: SPAEXEAN}
changes:
  - set: {universe.universe: sp-asia-pacific-developed-ex-anz-largemidcap}

extends: _composite
id: developed-esg
name: S&P Developed LargeMidCap ESG Index
parent: sp-developed-largemidcap
launch_date: 2019-05-06
tickers:
  USD: {tr: SPDLMUT}
changes:
  - set:
      universe.indices:
        - europe-developed-esg
        - north-america-esg
        - mea-developed-esg
        - asia-pacific-developed-esg

extends: _composite
id: global-esg
name: S&P Global LargeMidCap ESG Index
parent: sp-global-largemidcap
launch_date: 2019-05-06
tickers:
  USD: {tr: SPLESGUT}
changes:
  - set:
      universe.indices:
        - europe-developed-esg
        - mea-developed-esg
        - north-america-esg
        - asia-pacific-developed-esg
        - europe-emerging-esg
        - latin-america-emerging-esg
        - mea-emerging-esg
        - asia-pacific-emerging-esg

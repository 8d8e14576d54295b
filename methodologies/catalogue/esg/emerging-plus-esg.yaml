extends: _composite
id: emerging-plus-esg
name: S&P Emerging Plus LargeMidCap ESG Index
parent: sp-emerging-plus-largemidcap
launch_date: 2019-05-06
tickers:
  USD: {tr: SPEMPLUT}
changes:
  - set:
      universe.indices:
        - europe-emerging-esg
        - latin-america-emerging-esg
        - mea-emerging-esg
        - asia-pacific-emerging-plus-esg

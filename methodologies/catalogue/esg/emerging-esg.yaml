extends: _composite
id: emerging-esg
name: S&P Emerging LargeMidCap ESG Index
parent: sp-emerging-largemidcap
launch_date: 2019-05-06
tickers:
  USD: {tr: SPELMUT}
changes:
  - set:
      universe.indices:
        - europe-emerging-esg
        - latin-america-emerging-esg
        - mea-emerging-esg
        - asia-pacific-emerging-esg

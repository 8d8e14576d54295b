extends: _composite
id: developed-ex-na-korea-esg
name: S&P Developed ex-North America & Korea LargeMidCap ESG Index
parent: sp-developed-ex-na-korea-largemidcap
launch_date: 2019-06-24
tickers:
  USD: {pr: SPDNKLUP, tr: SPDNKLUT, ntr: SPDNKLUN}
changes:
  - set:
      universe.indices:
        - europe-developed-esg
        - mea-developed-esg
        - asia-pacific-developed-ex-korea-esg

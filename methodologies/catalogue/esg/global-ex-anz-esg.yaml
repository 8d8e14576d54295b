extends: _composite
id: global-ex-anz-esg
name: S&P Global ex-Australia & New Zealand LargeMidCap ESG Index
parent: sp-global-ex-anz-largemidcap
launch_date: 2019-09-30
tickers:
  USD: {pr: SPGEAEUP, tr: SPGEAEUT, ntr: SPGEAEAN}
changes:
  - set:
      universe.indices:
        - europe-developed-esg
        - mea-developed-esg
        - north-america-esg
        - asia-pacific-developed-ex-anz-esg
        - europe-emerging-esg
        - latin-america-emerging-esg
        - mea-emerging-esg
        - asia-pacific-emerging-esg

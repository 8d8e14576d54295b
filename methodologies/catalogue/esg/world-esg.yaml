extends: _composite
id: world-esg
name: S&P World ESG Index
parent: sp-world
launch_date: 2019-05-06
tickers:
  USD: {tr: SPDXKLUT}
former_names:
  - {name: S&P Developed Ex-Korea LargeMidCap ESG Index, until: 2024-02-26}
changes:
  - set:
      universe.indices:
        - europe-developed-esg
        - north-america-esg
        - mea-developed-esg
        - asia-pacific-developed-ex-korea-esg

# The shipped S&P 500 ESG Index with one more screen. It is an example, and no such index is published.
extends: sp500-esg
id: sp500-esg-water
name: Example ESG Water Index
changes:
  - add: {id: water, kind: water_stress, title: Water stress, limit_pct: 40, keep_without_data: true}
    after: universe

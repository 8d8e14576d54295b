# The liquidity rules of the seven factor indices, and the rules that they replaced.
extends: _series
changes:
  - set: {universe.current_by: company}
  - after: fmc
    add:
      id: history
      kind: trading_history
      title: Trading history
      section: Eligibility Criteria, liquidity
      assumption: The first close must be on or before the same day that many months before the reference date.
      months: 12
  - after: history
    add:
      id: advt
      kind: value_traded
      title: ADVT
      section: Eligibility Criteria, footnotes 5 and 6; Appendix E
      statistic: mean
      months: 3
  - after: advt
    add:
      id: liquidity
      kind: threshold
      title: Liquidity
      section: Eligibility Criteria, footnotes 5 and 6; Appendix E
      measure: advt
      at_least: 2000000
  - after: liquidity
    add:
      id: share-class
      kind: designated_listing
      title: Share class
      section: Eligibility Criteria, Multiple Share Classes
      assumption: A company with no designated listing has its line with the highest one-year MDVT.
      size: fmc
  - after: share-class
    add:
      id: weights
      kind: proportional
      title: Weighting
      section: Index Construction, Constituent Weightings
versions:
  - effective: 2015-03-02
    summary: Limits on MDVT and on the monthly value traded ratio replace the limit on ADVT.
    changes:
      - remove: advt
      - after: history
        add:
          id: mdvt
          kind: value_traded
          title: Six-month MDVT
          section: Eligibility Criteria, liquidity
          assumption: A trading day with no row counts as zero, and a row with no volume is skipped.
          statistic: median
          months: 6
      - replace:
          id: liquidity
          kind: threshold
          title: Liquidity
          section: Eligibility Criteria, liquidity
          measure: mdvt
          at_least: 5000000
          for_current: 4000000
      - after: liquidity
        add:
          id: mvtr
          kind: value_traded_ratio
          title: Lowest monthly value traded ratio
          section: Eligibility Criteria, liquidity
          assumption: >-
            A month's MDVT is multiplied by its trading days, which the methodology does not say; without them almost no
            stock passes. Months before the first close are skipped.
          months: 12
      - after: mvtr
        add:
          id: turnover
          kind: threshold
          title: Value traded ratio
          section: Eligibility Criteria, liquidity
          measure: mvtr
          at_least: 2
          for_current: 1.5

extends: _liquid
id: b3-low-volatility-high-dividend
name: S&P/B3 Low Volatility High Dividend Index
base_date: 2007-05-31
launch_date: 2019-08-07
backdated_versions: [2019-01-18]
tickers:
  BRL: {pr: SPBRLHBP, tr: SPBRLHBT}
  USD: {pr: SPBRLHUP, tr: SPBRLHUT}
changes:
  - replace:
      id: rebalance
      kind: reconstitution
      section: Index Construction, S&P/B3 Low Volatility High Dividend Index
      assumption: The price date is the reference date.
      months: [5, 11]
      effective: {day: last_business_day}
  - after: history
    add:
      id: volatility
      kind: volatility
      title: Volatility
      section: Appendix B, Volatility
      assumption: Returns are adjusted for splits, rights, special dividends and spin-offs. A day with no close has none.
      months: 12
  - after: volatility
    add:
      id: dividend-yield
      kind: dividend_yield
      title: Dividend yield
      section: Eligibility Criteria, Dividend Payment Types; Index Construction, Constituent Selection
      assumption: Interest on capital is a regular payment. Past payments are restated for splits.
      months: 12
  - before: 2015-03-02
    after: liquidity
    add:
      id: mdvt
      kind: value_traded
      title: Six-month MDVT
      section: Index Construction, Constituent Weightings
      statistic: median
      months: 6
  - before: 2015-03-02
    after: mdvt
    add:
      id: actively-traded
      kind: threshold
      title: Actively traded
      section: Eligibility Criteria, Index Universe
      assumption: An MDVT of zero gives a cap of zero, so the security is out.
      measure: mdvt
      above: 0
  - replace:
      id: share-class
      kind: best_line
      title: Share class
      section: Eligibility Criteria, Multiple Share Classes
      assumption: Only equal yields count as similar.
      by: dividend-yield
      size: fmc
  - after: share-class
    add:
      id: selection
      kind: ranked_from_shortlist
      title: Selection
      section: Index Construction, S&P/B3 Low Volatility High Dividend Index
      assumption: >-
        Both counts round up. A security that pays nothing counts among the eligible but is never taken. The minimum is
        made up by lowest volatility, first from the high-yield half and then from other payers.
      shortlist_by: dividend-yield
      shortlist_pct: 50
      rank_by: [volatility]
      best: lowest
      size: fmc
      count_pct: 60
      min_count: 20
  - set: {weights.by: [dividend-yield]}
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps
      section: Index Construction, S&P/B3 Low Volatility High Dividend Index
      assumption: A liquidity weight is a share of the MDVT of those selected.
      stock_cap_pct: 15
      multiples:
        mdvt: {times: 5, relax_by: 0.5}

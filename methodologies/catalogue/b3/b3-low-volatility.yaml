extends: _buffered
id: b3-low-volatility
name: S&P/B3 Low Volatility Index
former_names:
  - {name: S&P/BOVESPA Low Volatility Index, until: 2019-03-29}
base_date: 1999-09-17
tickers:
  BRL: {pr: SPBRLVBP, tr: SPBRLVBT, ntr: SPBRLVBN}
  USD: {pr: SPBRLVUP, tr: SPBRLVUT, ntr: SPBRLVUN}
changes:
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
      id: inverse-volatility
      kind: reciprocal
      title: Inverse volatility
      section: Index Construction, Constituent Weightings
      of: volatility
  - set:
      selection.rank_by: [volatility]
      selection.best: lowest
      weights.by: [inverse-volatility]
versions:
  - effective: 2015-12-18
    summary: A security weighs at most 10%.
    changes:
      - after: weights
        add:
          id: caps
          kind: limits
          title: Caps
          section: Index Construction, S&P/B3 Low Volatility Index; Appendix E
          stock_cap_pct: 10

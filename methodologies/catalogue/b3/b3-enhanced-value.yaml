extends: _fundamental
id: b3-enhanced-value
name: S&P/B3 Enhanced Value Index
former_names:
  - {name: S&P/BOVESPA Enhanced Value Index, until: 2019-03-29}
base_date: 1999-12-17
tickers:
  BRL: {pr: SPEVBBP, tr: SPEVBBT, ntr: SPEVBBN}
  USD: {pr: SPEVBUP, tr: SPEVBUT, ntr: SPEVBUN}
changes:
  - after: share-class
    add:
      id: value-score
      kind: value_score
      title: Value score
      section: Appendix A, Value Score
      assumption: >-
        Ratios are standardised over the index universe, every share line included, before the liquidity screens. It
        leaves out lines that are not eligible local listings, and those under exceptional trading status. Per-share
        figures are restated for later splits.
      tail_pct: 2.5
      z_limit: 4
  - set:
      selection.rank_by: [value-score]
      weights.by: [fmc, value-score]
      weights.assumption: Market capitalisation is FMC on the reference date.

extends: _fundamental
id: b3-quality
name: S&P/B3 Quality Index
former_names:
  - {name: S&P/BOVESPA Quality Index, until: 2019-03-29}
base_date: 1999-12-17
tickers:
  BRL: {pr: SPBRQBP, tr: SPBRQBT, ntr: SPBRQBN}
  USD: {pr: SPBRQUP, tr: SPBRQUT, ntr: SPBRQUN}
changes:
  - after: share-class
    add:
      id: quality-score
      kind: quality_score
      title: Quality score
      section: Appendix D, Quality Score
      assumption: >-
        Ratios are standardised over the index universe, every share line included, before the liquidity screens. It
        leaves out lines that are not eligible local listings, and those under exceptional trading status. Book value
        counts each of a company's shares once, so units are not added to the shares in them. Negative book value is a
        penalty, so it takes the worst leverage z-score; with no debt figure there is no leverage score.
      tail_pct: 2.5
      z_limit: 4
  - set:
      selection.rank_by: [quality-score]
      weights.by: [fmc, quality-score]
      weights.assumption: Market capitalisation is FMC on the reference date.

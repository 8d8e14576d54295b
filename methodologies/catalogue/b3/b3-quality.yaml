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
        Ratios are standardised over the parent's whole list, every share line included, before any screen. Book value
        counts all of a company's shares. Negative book value is a penalty, so it takes the worst leverage z-score.
      tail_pct: 2.5
      z_limit: 4
  - set:
      selection.rank_by: [quality-score]
      weights.by: [fmc, quality-score]
      weights.assumption: Market capitalisation is FMC on the reference date.

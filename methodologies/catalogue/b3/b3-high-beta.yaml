extends: _liquid
id: b3-high-beta
name: S&P/B3 High Beta Index
former_names:
  - {name: S&P/BOVESPA High Beta Index, until: 2019-03-29}
base_date: 1999-03-22
launch_date: 2019-01-21
backdated_versions: [2019-01-18]
tickers:
  BRL: {pr: SPBOHBBP, tr: SPBOHBBT}
  USD: {pr: SPBOHBUP, tr: SPBOHBUT}
assumption: The methodology's table has the BRL and USD tickers the other way round, which is taken as a misprint.
summaries:
  2015-03-02: >-
    Limits on MDVT and on the monthly value traded ratio replace the limit on ADVT. The minimum count rises from 20
    to 25.
changes:
  - after: share-class
    add:
      id: beta
      kind: beta
      title: Beta
      section: Index Construction, S&P/B3 High Beta Index
      assumption: A day with no close has no return, and the next return is paired with the benchmark's of its own day.
      benchmark: sp-brazil-bmi
      months: 12
  - after: beta
    add:
      id: selection
      kind: ranked
      title: Selection
      section: Index Construction, S&P/B3 High Beta Index
      assumption: The count rounds up. Equal betas rank by FMC, then by id.
      rank_by: [beta]
      size: fmc
      count_pct: 25
      min_count: 25
  - set: {weights.by: [beta]}
  - after: weights
    add:
      id: caps
      kind: minimum_beta
      title: Cap and minimum beta
      section: Index Construction, S&P/B3 High Beta Index, Minimum Beta
      assumption: >-
        The target must hold after capping, so the factor a is solved with the cap in place. Its upper bound is one over
        the weight of set A; the methodology's formula lacks the division.
      beta: beta
      target: 1.3
      step: 0.01
      cap_pct: 10
  - before: 2015-03-02
    set: {advt.months: 6, selection.min_count: 20}

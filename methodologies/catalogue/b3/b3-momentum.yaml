extends: _buffered
id: b3-momentum
name: S&P/B3 Momentum Index
former_names:
  - {name: S&P/BOVESPA Momentum Index, until: 2019-03-29}
base_date: 1999-06-30
tickers:
  BRL: {pr: SPBRMBP, tr: SPBRMBT, ntr: SPBRMBN}
  USD: {pr: SPBRMUP, tr: SPBRMUT, ntr: SPBRMUN}
changes:
  - after: share-class
    add:
      id: momentum-score
      kind: momentum_score
      title: Momentum score
      section: Appendix C, Momentum Score
      assumption: >-
        The price change compounds the adjusted daily returns, and the ten days are trading days. Z-scores use the
        plain mean and deviation of the index universe, before the liquidity screens. It leaves out lines that are not
        eligible local listings, and those under exceptional trading status.
      months: 12
      fallback_months: 9
      lag_months: 2
      stale_days: 10
      z_limit: 3
  - remove: share-class
  - set:
      rebalance.months: [3, 9]
      rebalance.price: ""
      history.months: 10
      history.section: Appendix C, note 3
      selection.rank_by: [momentum-score]
      weights.by: [fmc, momentum-score]
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps
      section: Index Construction, S&P/B3 Momentum Index
      assumption: >-
        A security's market capitalisation weight is its share of the FMC of those selected. If the caps cannot be met,
        the multiple rises as it does in the other S&P/B3 indices; the 9% never does.
      stock_cap_pct: 9
      multiples:
        fmc: {times: 3, relax_by: 0.5}

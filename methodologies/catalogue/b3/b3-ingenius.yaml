extends: _series
id: b3-ingenius
name: S&P/B3 Ingenius Index
parent: sp-global-bmi
base_date: 2014-09-19
base_value: 100
launch_date: 2020-05-11
backdated_versions: [2019-01-18]
tickers:
  BRL: {pr: SPBRIGBP, tr: SPBRIGBT}
  USD: {pr: SPBRIGUP, tr: SPBRIGUT}
changes:
  - set:
      rebalance.months: [9]
      rebalance.reference.months_before: 2
  - add_event:
      id: reweighting
      kind: reweighting
      section: Index Construction, S&P/B3 Ingenius Index
      assumption: The reference date is the last business day of the month before, and momentum is measured again.
      months: [3, 6, 12]
      effective: {day: third_friday}
      price: {day: wednesday_before_second_friday}
      rules: [universe, momentum-score, weights, caps]
  - replace:
      id: universe
      kind: receipt_universe
      title: Universe
      section: Eligibility Criteria, S&P/B3 Ingenius Index
      assumption: >-
        The parent's list is taken as far as it is announced by the effective date. A BDR whose underlying line leaves
        the parent stays until the next rebalance or reweighting.
      universe: sp-global-bmi
      list_on: open_after_effective
      type: bdr
      exchange: BVMF
      underlying_exchanges: [XNYS, XNAS, XNGS, XNMS, XNCM]
  - remove: local-listing
  - remove: recent-trading
  - replace:
      id: fmc
      kind: underlying_float_market_cap
      title: FMC of the US line
      section: Eligibility Criteria, S&P/B3 Ingenius Index
      currency: USD
  - after: fmc
    add:
      id: traded
      kind: trading_history
      title: BDR traded
      section: Eligibility Criteria, S&P/B3 Ingenius Index
      assumption: >-
        The index holds the BDR, so the BDR needs a close. One with no share count takes the count that would be worth
        its underlying line, which affects only its AWF.
      months: 0
  - after: traded
    add:
      id: gics
      kind: gics
      title: GICS
      section: Eligibility Criteria, S&P/B3 Ingenius Index
      assumption: The two codes that begin the list are the forerunners of 50203010 and 50202010.
      line: underlying
      codes: [45101010, 25401030, 50203010, 50202010, 25502020, 45103020, 45202030, 45102020, 45301020]
  - after: gics
    add:
      id: share-class
      kind: designated_listing
      title: Share class
      section: Eligibility Criteria, S&P/B3 Ingenius Index
      line: underlying
      size: fmc
  - after: share-class
    add:
      id: growth-score
      kind: fundamental
      title: Growth score
      section: Eligibility Criteria, S&P/B3 Ingenius Index
      line: underlying
      figure: growth_score
  - after: growth-score
    add:
      id: history
      kind: trading_history
      title: Trading history
      section: Appendix C, note 3
      line: underlying
      months: 10
  - after: history
    add:
      id: momentum-score
      kind: momentum_score
      title: Momentum score
      section: Appendix C, Momentum Score
      assumption: >-
        The price change compounds the adjusted daily returns, and the ten days are trading days. Z-scores use the
        plain mean and deviation of the whole universe, less any BDR under exceptional trading status.
      months: 12
      fallback_months: 9
      lag_months: 2
      stale_days: 10
      z_limit: 3
      line: underlying
  - after: momentum-score
    add:
      id: selection
      kind: ranked_with_waiver
      title: Selection
      section: Eligibility Criteria and Index Construction, S&P/B3 Ingenius Index
      assumption: To reach six, the growth and size limits are waived, and never GICS or the need for a BDR.
      rank_by: [growth-score, fmc]
      size: fmc
      minimums: {growth-score: 0.6, fmc: 50000000000}
      count: 15
      min_count: 6
  - after: selection
    add:
      id: weights
      kind: proportional
      title: Weighting
      section: Index Construction, S&P/B3 Ingenius Index
      by: [momentum-score]
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps
      section: Index Construction, S&P/B3 Ingenius Index
      stock_cap_pct: 20
versions:
  - effective: 2018-09-28
    summary: The GICS codes from before the restructuring of September 2018 are no longer eligible.
    changes:
      - set:
          gics.codes: [50203010, 50202010, 25502020, 45103020, 45202030, 45102020, 45301020]
          gics.assumption: From March 2023 the successors of these codes are eligible too.
  - effective: 2020-09-18
    summary: A company is represented by its most liquid line, in place of its designated listing.
    changes:
      - after: gics
        add:
          id: advt
          kind: value_traded
          title: Six-month ADVT of the US line
          section: Eligibility Criteria, S&P/B3 Ingenius Index
          line: underlying
          statistic: mean
          months: 6
          currency: USD
      - replace:
          id: share-class
          kind: best_line
          title: Share class
          section: Eligibility Criteria, S&P/B3 Ingenius Index; Appendix E
          assumption: The line is chosen before the growth and size limits, and changes at twice the ADVT or more.
          by: advt
          size: fmc
          switch_at: 2

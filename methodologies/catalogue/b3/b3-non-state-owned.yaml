extends: _series
id: b3-non-state-owned
name: S&P/B3 Non-State Owned Enterprises Index
former_names:
  - {name: S&P/BOVESPA Non-State Owned Enterprises Index, until: 2019-03-29}
base_date: 2005-03-18
launch_date: 2017-06-01
spin_offs: next_reconstitution
tickers:
  BRL: {pr: SPBRXSBP, tr: SPBRXSBT, ntr: SPBRXSBN}
  USD: {pr: SPBRXSUP, tr: SPBRXSUT, ntr: SPBRXSUN}
changes:
  - set: {rebalance.months: [9], universe.current_by: company}
  - add_event:
      id: reweighting
      kind: reweighting
      section: Index Construction, S&P/B3 Non-State Owned Enterprises Index
      assumption: The reference date is the last business day of February.
      months: [3]
      effective: {day: third_friday}
      price: {day: wednesday_before_second_friday}
      rules: [universe, fmc, weights, caps]
  - after: fmc
    add:
      id: state-owned
      kind: state_owned
      title: State ownership
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      month: 7
  - after: state-owned
    add:
      id: history
      kind: trading_history
      title: Trading history
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      months: 3
  - after: history
    add:
      id: days-traded
      kind: days_traded
      title: Share of days traded
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      assumption: A day counts as traded if it has some value traded. A row with no volume is skipped.
      months: 3
  - after: days-traded
    add:
      id: regular-trading
      kind: threshold
      title: Regular trading
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      measure: days-traded
      at_least: 95
  - after: regular-trading
    add:
      id: mdvt
      kind: value_traded
      title: Three-month MDVT
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      assumption: A trading day with no row counts as zero, and a row with no volume is skipped.
      statistic: median
      months: 3
  - after: mdvt
    add:
      id: liquidity
      kind: threshold
      title: Liquidity
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      measure: mdvt
      at_least: 10000000
      for_current: 7000000
  - after: liquidity
    add:
      id: size
      kind: threshold
      title: Size
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      measure: fmc
      at_least: 1000000000
      for_current: 700000000
  - after: size
    add:
      id: iwf
      kind: iwf
      title: IWF
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
  - after: iwf
    add:
      id: float
      kind: threshold
      title: Float
      section: Eligibility Criteria, S&P/B3 Non-State Owned Enterprises Index
      measure: iwf
      at_least: 0.05
  - after: float
    add:
      id: weights
      kind: proportional
      title: Weighting
      section: Index Construction, S&P/B3 Non-State Owned Enterprises Index
      by: [fmc]
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps
      section: Index Construction, S&P/B3 Non-State Owned Enterprises Index
      stock_cap_pct: 10
      company_cap_pct: 20
versions:
  - effective: 2014-09-19
    summary: A company weighs at most 10%, in place of 10% a security and 20% a company.
    changes:
      - set: {caps.stock_cap_pct: "", caps.company_cap_pct: 10}

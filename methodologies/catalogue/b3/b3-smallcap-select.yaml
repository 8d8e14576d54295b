extends: _series
id: b3-smallcap-select
name: S&P/B3 SmallCap Select Index
parent: sp-brazil-smallcap
shares: float
parent_deletions: at_once
base_date: 1999-12-17
base_value: 100
launch_date: 2020-01-20
backdated_versions: [2019-01-18]
tickers:
  BRL: {pr: SPB3SSBP, tr: SPB3SSBT}
changes:
  - set:
      universe.universe: sp-brazil-smallcap
      universe.current_by: company
      rebalance.months: [6, 12]
      rebalance.price: ""
      rebalance.assumption: The price date is the reference date.
  - add_event:
      id: reweighting
      kind: reweighting
      section: Index Construction, S&P/B3 SmallCap Select Index
      assumption: It only updates shares and IWF.
      months: [3, 9]
      effective: {day: third_friday}
      rules: [universe, fmc, weights]
  - after: fmc
    add:
      id: mdvt
      kind: value_traded
      title: Six-month MDVT
      section: Index Construction, S&P/B3 SmallCap Select Index
      assumption: A trading day with no row counts as zero, and a row with no volume is skipped.
      statistic: median
      months: 6
  - after: mdvt
    add:
      id: liquidity
      kind: bottom_cut
      title: Liquidity
      section: Index Construction, S&P/B3 SmallCap Select Index
      assumption: The market is the whole SmallCap list, and the number cut rounds down.
      measure: mdvt
      size: fmc
      cut_pct: 20
      for_current: 16
  - after: liquidity
    add:
      id: size
      kind: bottom_cut
      title: Size
      section: Index Construction, S&P/B3 SmallCap Select Index
      assumption: The market is the whole SmallCap list, and the number cut rounds down.
      measure: fmc
      size: fmc
      cut_pct: 20
      for_current: 16
  - after: size
    add:
      id: earnings
      kind: positive_earnings
      title: Positive earnings
      section: Index Construction, S&P/B3 SmallCap Select Index
      assumption: >-
        A constituent leaves only after two negative years, so a missing year does not remove it. A company is a
        constituent if any of its lines is.
  - after: earnings
    add:
      id: weights
      kind: proportional
      title: Weighting
      section: Index Construction, S&P/B3 SmallCap Select Index
      by: [fmc]

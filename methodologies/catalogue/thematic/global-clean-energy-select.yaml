extends: _clean-energy
id: global-clean-energy-select
name: S&P Global Clean Energy Select Index
currencies: [USD, AUD]
base_date: 2020-10-16
base_value: 1333
first_value_date: 2003-11-24
launch_date: 2021-04-06
tickers:
  USD: {pr: SPGTCSUP, tr: SPGTCSUT, ntr: SPGTCSUN}
  AUD: {pr: SPGTCSAP, tr: SPGTCSAT, ntr: SPGTCSAN}
assumption: Before April 2021 the index has the rules of the S&P Global Clean Energy Index.
summaries:
  2021-04-16: A score of 0.75, six-month MDVT, and reweightings in January and July.
changes:
  - since: 2019-10-18
    replace:
      id: carbon
      kind: carbon_scores_of_index
      title: Carbon intensity
      section: Index Construction, step 1
      assumption: The z-scores are those of the global index's reconstitution of the same day.
      index: global-clean-energy
      rule: carbon
      z_above: 3
  - since: 2021-04-16
    set:
      selection.count: 30
      selection.take_all_from: ""
      reweighting.rules: [universe, fmc, exposure, price-fmc, weights, caps]
  - since: 2021-04-16
    replace:
      id: caps
      kind: limits
      title: Caps
      section: Constituent Weightings
      assumption: The section points to Appendix II but states no liquidity cap, so there is none.
      stock_cap_pct: 4.5

extends: _timber
id: us-canada-mexico-timber
name: S&P U.S., Canada & Mexico Timber & Forestry Index
# A listing in Mexico is not eligible, so that exchange does not keep the index open.
calendar: north-america
base_date: 2010-03-31
launch_date: 2020-12-01
tickers:
  USD: {pr: SPNATFUP, tr: SPNATFUT, ntr: SPNATFUN}
assumption: >-
  The launch date, 12/01/2020, is month first, like the base date beside it. Spin-offs stay to the next rebalance, as in
  the global index. A change of domicile acts at the open of its date. A joiner takes the weight that its FMC and
  exposure give it, under its cap, and the others keep their index shares.
domicile_changes: {screen: home-domicile, joins_from: in-global, scaled_by: exposure}
changes:
  - set:
      min-total-cap.at_least: 125000000
      min-total-cap.section: Index Construction, second top-up
      min-fmc.at_least: 100000000
      min-fmc.section: Index Construction, second top-up
      min-liquidity.at_least: 500000
      min-liquidity.section: Index Construction, second top-up
  - after: industries
    add: {id: domicile, kind: label, title: Domicile, section: Eligibility Factors, of: domicile}
  - after: domicile
    add:
      id: home-domicile
      kind: one_of
      title: US, Canadian or Mexican domicile
      section: Eligibility Factors
      measure: domicile
      values: [US, CA, MX]
  - after: exposure
    add:
      id: in-global
      kind: index_constituent
      title: In the global index
      section: Eligibility Factors
      assumption: A company that the committee keeps in the global index over a screen needs an exception here too.
      index: global-timber
  - after: in-global
    add:
      id: selection
      kind: ranked_with_waiver
      title: Selection
      section: Index Construction
      assumption: Companies that make up the five keep to the three domiciles, and need an exposure score above zero.
      first_by: [in-global, exposure]
      take_all_from: 1
      rank_by: [fmc]
      size: fmc
      count: 5
      min_count: 5
      minimums: {total-cap: 250000000, fmc: 200000000, liquidity: 1000000}
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps with ten or more securities
      section: Constituent Weightings
      from_count: 10
      tiers: {exposure: {1: 20, 0.5: 10}}
  - after: caps
    add:
      id: wider-caps
      kind: limits
      title: Caps with fewer than ten securities
      section: Constituent Weightings
      assumption: The caps for five to nine securities also apply if not even five can be found.
      to_count: 9
      tiers: {exposure: {1: 40, 0.5: 20}}

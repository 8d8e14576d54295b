extends: _clean-energy
id: na-europe-clean-energy
name: S&P North America and Europe Clean Energy Index
base_date: 2021-10-15
launch_date: 2021-11-12
backdated_versions: [2019-10-18, 2020-04-17, 2021-04-16, 2021-10-15]
tickers:
  USD: {pr: SPNECEUP, tr: SPNECEUT, ntr: SPNECEUN}
assumption: >-
  The carbon z-scores are worked out here by the rules of the S&P Global Clean Energy Index, with the lower liquidity
  limit for this index's own constituents. The index has no history before October 2021; an earlier back-test takes the
  rules of its launch.
changes:
  - set: {selection.take_all_from: ""}
  - after: total-cap
    add: {id: region, kind: label, title: Region of domicile, section: Eligibility Factors, of: region}
  - after: carbon
    add:
      id: home-region
      kind: one_of
      title: Domicile
      section: Eligibility Factors
      assumption: >-
        Regions are those of the countries table, where Mexico is in Latin America and Europe includes its emerging
        markets. Companies from other regions still count in the carbon sample.
      measure: region
      values: [North America, Europe]

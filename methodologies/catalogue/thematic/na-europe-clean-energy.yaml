extends: _clean-energy
id: na-europe-clean-energy
name: S&P North America and Europe Clean Energy Index
calendar: north-america-europe
base_date: 2021-10-15
launch_date: 2021-11-12
backdated_versions: [2019-10-18, 2020-04-17, 2021-04-16, 2021-10-15]
# Good Friday.
moved_versions: {2022-04-15: 2022-04-14}
tickers:
  USD: {pr: SPNECEUP, tr: SPNECEUT, ntr: SPNECEUN}
assumption: >-
  The index has no history before October 2021; an earlier back-test takes the
  rules of its launch.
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
        markets.
      measure: region
      values: [North America, Europe]

extends: _na-resources
id: na-natural-resources-agriculture
name: S&P BMI North American Natural Resources - Agriculture Index
assumption: The source gives no name, base date or base value for a sub-index, so they follow those of the main index.
changes:
  - after: cluster
    add:
      id: own-cluster
      kind: one_of
      title: The index's cluster
      section: S&P BMI North American Natural Resources, Constituent Weightings
      measure: cluster
      values: [Agriculture]
  - set:
      caps.company_cap_pct: ""
      caps.stock_cap_pct: 25

# The S&P 500 Growth and Value ESG indices.
extends: _capped
calendar: XNYS
backward_assumption:
  datasets: [involvement]
  live_from: 2020-03-31
  section: Appendix I
  assumption: >-
    A company that is still not covered stays eligible before the launch, because the eligibility criteria make only
    the MidCap 400 and SmallCap 600 exclude it then.
changes:
  - after: weights
    add:
      id: caps
      kind: stepped_caps
      title: Company caps
      section: Index Construction, Constituent Weightings
      assumption: >-
        Caps are by company. Nothing is cut to 9% unless a company exceeds 10%. A company that receives excess weight in
        the last step stops at 4.5%.
      trigger_pct: 10
      cap_pct: 9
      large_above_pct: 4.8
      large_total_pct: 50
      cut_to_pct: 4.5
  - {since: 2022-04-29, remove: quarterly-review}
  - add_event:
      id: quarterly-reweighting
      kind: reweighting
      section: Index Maintenance, Rebalancing
      assumption: An eligibility review on the same day is part of it, and removes before the caps apply.
      months: [1, 7, 10]
      effective: {day: last_business_day}
      price: {business_days_before: 7}
      rules: [universe, price-date-fmc, weights, caps]
  - since: 2022-04-29
    set: {quarterly-reweighting.rules: [universe, price-date-fmc, business-activities, global-compact, weights, caps]}
  - since: 2024-04-30
    set: {quarterly-reweighting.rules: [universe, price-date-fmc, business-activities, weights, caps]}

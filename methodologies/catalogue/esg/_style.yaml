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
  # Where the appendix dates the parts of a category apart, the earliest date counts.
  research_from:
    controversial_weapons_tailor_made: 2012-12-31
    controversial_weapons_other: 2012-12-31
    thermal_coal_extraction: 2015-12-31
    thermal_coal_power: 2015-12-31
    tobacco_production: 2012-12-31
    tobacco_related: 2012-12-31
    tobacco_retail: 2012-12-31
    oil_sands: 2016-12-31
    small_arms_civilian: 2012-12-31
    small_arms_military: 2015-12-31
    small_arms_key_components: 2015-12-31
    small_arms_retail: 2013-12-31
    military_weapons: 2012-12-31
    military_related: 2012-12-31
assumption: >-
  History before the launch follows the rules of August 2022, except that stakes count only from January 2019. Its
  involvement data is that of Sustainalytics throughout, as Appendix I says, although footnote 3 names EIRIS.
backdated_versions: [2013-03-04, 2020-09-18, 2022-04-29]
summaries:
  2019-01-04: The rules at launch. A stake of 25% or more in a weapons or tobacco producer now counts.
changes:
  - before: 2019-01-04
    set:
      business-activities.limits.controversial_weapons_other.ownership_from: ""
      business-activities.limits.small_arms_civilian.ownership_from: ""
      business-activities.limits.small_arms_military.ownership_from: ""
      business-activities.limits.small_arms_key_components.ownership_from: ""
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
  - remove: quarterly-review
  - add_event:
      id: quarterly-reweighting
      kind: reweighting
      section: Index Maintenance, Rebalancing
      assumption: An eligibility review on the same day is part of it, and removes before the caps apply.
      months: [1, 7, 10]
      effective: {day: last_business_day}
      price: {business_days_before: 7}
      rules: [universe, price-date-fmc, business-activities, global-compact, weights, caps]
  - since: 2024-04-30
    set: {quarterly-reweighting.rules: [universe, price-date-fmc, business-activities, weights, caps]}

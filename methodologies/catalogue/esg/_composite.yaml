# The indices made of other ESG indices. The components screen and select, and a composite has their dates.
extends: _series
calendar: weekdays
changes:
  - replace:
      id: universe
      kind: component_universe
      title: Components
      section: Eligibility Criteria, Index Universe; Index Maintenance, Rebalancing
      assumption: >-
        The parent is the components' parents together. Between rebalances a security leaves when it leaves its own
        component's parent, even for another component's.
      list_on: open_after_effective
  - remove: business-activities
  - remove: global-compact
  - remove: esg-score
  - remove: worst-scores
  - remove: selection
  - {since: 2022-04-29, set: {quarterly-review.rules: [universe]}}
  - {since: 2024-04-30, set: {global-compact-review.rules: [universe]}}

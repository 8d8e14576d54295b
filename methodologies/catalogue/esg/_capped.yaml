# Capped indices select on the reference date, and take their weights from a later price date.
extends: _series
changes:
  - set:
      annual-rebalance.price: {business_days_before: 7}
      annual-rebalance.assumption: ""
      weights.by: [price-date-fmc]
  - {since: 2020-09-18, before: 2022-04-29, set: {coal-rebalance.price: {business_days_before: 7}}}
  - after: fmc
    add:
      id: price-date-fmc
      kind: float_market_cap
      title: FMC on the price date
      section: Index Construction, Constituent Weightings; Index Maintenance, Rebalancing
      assumption: >-
        The price date's closes are adjusted for the actions up to the effective date, and shares and IWF are those of
        the effective date, as far as announced. A spin-off whose child has no close by the price date adjusts nothing.
      on: price_date
      carried_to: effective_date

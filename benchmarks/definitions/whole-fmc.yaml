# Every member of the parent, so that the gate meets every finding of the market.
id: whole-fmc
name: Whole Parent by FMC
family: benchmark
methodology: {title: Benchmarks, edition: First}
parent: sp500
calendar: XNYS
currencies: [USD]
shares: float
base_date: 2014-12-31
base_value: 1000
versions:
  - summary: The only rules.
    schedule:
      - id: rebalance
        kind: reconstitution
        section: Rebalancing
        months: [3, 6, 9, 12]
        effective: {day: last_business_day}
        reference: {day: last_business_day}
    rules:
      - {id: universe, kind: parent_universe, title: Universe, section: Universe, universe: sp500, list_on: reference_date}
      - {id: fmc, kind: float_market_cap, title: FMC, section: Weighting}
      - {id: weights, kind: proportional, title: Weights, section: Weighting, by: [fmc]}

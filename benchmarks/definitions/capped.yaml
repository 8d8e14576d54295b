# Weights are set and take effect at one close, as the peers have it.
id: capped
name: Capped Market-Cap
family: benchmark
methodology: {title: Benchmarks, edition: First}
parent: market
calendar: XNYS
currencies: [USD]
shares: fixed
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
      - {id: universe, kind: parent_universe, title: Universe, section: Universe, universe: market, list_on: reference_date}
      - {id: fmc, kind: float_market_cap, title: FMC, section: Weighting}
      - {id: weights, kind: proportional, title: Weights, section: Weighting, by: [fmc]}
      - {id: cap, kind: limits, title: Cap, section: Weighting, stock_cap_pct: 2}

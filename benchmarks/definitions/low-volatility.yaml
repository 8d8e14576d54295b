# Weights are set and take effect at one close, as the peers have it.
id: low-volatility
name: Low Volatility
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
      - {id: volatility, kind: volatility, title: Volatility, section: Selection, months: 12}
      - {id: inverse, kind: reciprocal, title: Inverse volatility, section: Weighting, of: volatility}
      - id: selection
        kind: ranked
        title: Selection
        section: Selection
        rank_by: [volatility]
        best: lowest
        size: fmc
        count_pct: 25
      - {id: weights, kind: proportional, title: Weights, section: Weighting, by: [inverse]}

id: top-by-score
name: Top 50 by Score
family: own
family_title: Own indices
parent: sp500
calendar: XNYS
currencies: [USD]
shares: fixed
base_date: 2020-06-19
base_value: 1000
versions:
  - summary: The 50 securities with the highest own score, weighted by FMC and capped at 5%.
    schedule:
      - {id: quarterly, kind: reconstitution, months: [3, 6, 9, 12], effective: {day: third_friday}}
    rules:
      - {id: universe, kind: parent_universe, universe: sp500, list_on: open_after_effective}
      - {id: fmc, kind: float_market_cap}
      - {id: score, kind: company_measure, name: research_score}
      - {id: selection, kind: ranked, rank_by: [score], size: fmc, count: 50}
      - {id: weights, kind: proportional, by: [fmc]}
      - {id: caps, kind: limits, stock_cap_pct: 5, stock_cap_relax_by: 1}

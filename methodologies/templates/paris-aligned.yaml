id: paris-aligned
name: Paris-aligned
family: own
family_title: Own indices
parent: sp500
calendar: XNYS
currencies: [USD]
shares: fixed
base_date: 2020-06-19
base_value: 1000
versions:
  - summary: >-
      The numerical minimum standards for an EU Paris-aligned Benchmark. Greenhouse gas intensity is 50% under the
      parent's and falls by 7% a year, and fossil fuel companies are out.
    schedule:
      - {id: quarterly, kind: reconstitution, months: [3, 6, 9, 12], effective: {day: third_friday}}
    rules:
      - {id: universe, kind: parent_universe, universe: sp500, list_on: open_after_effective}
      - {id: fmc, kind: float_market_cap}
      - id: business-activities
        kind: involvement
        section: Regulation (EU) 2020/1818, Article 12
        provider: S&P Global
        limits:
          controversial_weapons_tailor_made: {revenue_above: 0}
          controversial_weapons_other: {revenue_above: 0}
          tobacco_production: {revenue_above: 0}
          thermal_coal_extraction: {revenue_from: 1}
      - id: global-compact
        kind: global_standards
        title: Global Compact
        section: Regulation (EU) 2020/1818, Article 12
        excluded: [non_compliant]
      - {id: oil-revenue, kind: company_measure, title: Oil revenue, name: oil_revenue_pct}
      - id: oil
        kind: threshold
        title: Oil
        section: Regulation (EU) 2020/1818, Article 12
        measure: oil-revenue
        below: 10
      - {id: gas-revenue, kind: company_measure, title: Gas revenue, name: gas_revenue_pct}
      - id: gas
        kind: threshold
        title: Gas
        section: Regulation (EU) 2020/1818, Article 12
        measure: gas-revenue
        below: 50
      - id: power-revenue
        kind: company_measure
        title: Carbon-intensive power revenue
        name: high_carbon_power_revenue_pct
      - id: power
        kind: threshold
        title: Carbon-intensive power
        section: Regulation (EU) 2020/1818, Article 12
        measure: power-revenue
        below: 50
      - id: ghg-intensity
        kind: company_measure
        section: Regulation (EU) 2020/1818, Articles 5 and 7
        assumption: >-
          The uploaded figure is emissions of scopes 1, 2 and 3 over enterprise value including cash, and is already
          adjusted for the inflation of enterprise values.
        name: ghg_intensity
      - id: climate-impact
        kind: label
        section: Regulation (EU) 2020/1818, Article 3
        assumption: These GICS industry groups stand for sections A to H and L of NACE.
        of: industry_group
        names:
          High: [1010, 1510, 2010, 2030, 2510, 2520, 2550, 3010, 3020, 3030, 3520, 4040, 4520, 4530, 5510, 6010, 6020]
        otherwise: Low
      - {id: weights, kind: proportional, by: [fmc]}
      - id: climate-limits
        kind: limits
        section: Regulation (EU) 2020/1818, Articles 3, 7 and 11
        assumption: The band around each security's parent weight is the committee's choice, and not the regulation's.
        averages:
          ghg-intensity: {at_most_parent_pct: 50, yearly_fall_pct: 7}
        groups:
          climate-impact: {at_least_parent_pct: 100, only: [High]}
        stock_within_parent_points: 2
        relax:
          - {limit: stock_within_parent_points, by: 1, to: 100}

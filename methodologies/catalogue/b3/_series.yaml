# What the S&P/B3 indices share. Each member adds its own screens, selection and weighting.
family: b3
family_title: S&P/B3 Indices
methodology: {title: S&P/B3 Indices Methodology, edition: August 2021}
parent: sp-brazil-bmi
calendar: BVMF
currencies: [BRL, USD]
shares: fixed
parent_deletions: next_rebalance
base_value: 1000
versions:
  - summary: The earliest rules.
    schedule:
      - id: rebalance
        kind: reconstitution
        section: Index Construction, Rebalancing
        months: [3, 6, 9, 12]
        effective: {day: third_friday}
        reference: {day: last_business_day, months_before: 1}
        price: {day: wednesday_before_second_friday}
    rules:
      - id: universe
        kind: parent_universe
        title: Universe
        section: Eligibility Criteria, Index Universe
        assumption: A security whose delisting by the effective date is announced is out before anything is counted.
        universe: sp-brazil-bmi
        list_on: reference_date
      - id: local-listing
        kind: listing
        title: Local listing
        section: Eligibility Criteria, Index Universe
        exchanges: [BVMF]
        without_types: [adr, gdr, bdr]
      - id: recent-trading
        kind: recent_trading
        title: Recent trading
        section: Eligibility Criteria, Index Universe
        assumption: >-
          A newcomer is actively trading if it traded in the five sessions up to the reference date. Each share line is
          judged alone.
        sessions: 5
      - id: fmc
        kind: float_market_cap
        title: FMC
        section: Index Construction
        assumption: FMC is taken on the reference date, and the last close stands where a day has none.

  - effective: 2019-01-18
    summary: Securities under exceptional trading status are excluded.
    changes:
      - after: universe
        add:
          id: exceptional-status
          kind: exceptional_status
          title: Exceptional trading status
          section: Eligibility Criteria, Index Universe; Appendix E
          assumption: >-
            The 12 months run from the day on which the status is lifted to the reference date. The status covers all
            of a company's lines, and a back-test removes a constituent after the first close under it.
          wait_months: 12

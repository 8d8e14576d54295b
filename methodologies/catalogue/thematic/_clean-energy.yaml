# The rules of the S&P Global Clean Energy Index, which its two siblings narrow.
extends: _series
changes:
  - set:
      rebalance.months: [4, 10]
      rebalance.effective: {day: third_friday}
      rebalance.reference: {day: third_friday, months_before: 1}
  - after: listing
    add:
      id: min-total-cap
      kind: threshold
      title: Minimum total market capitalisation
      section: Eligibility Factors
      measure: total-cap
      at_least: 300000000
  - after: min-total-cap
    add:
      id: min-fmc
      kind: threshold
      title: Minimum FMC
      section: Eligibility Factors
      measure: fmc
      at_least: 100000000
  - after: min-fmc
    add:
      id: min-liquidity
      kind: threshold
      title: Minimum liquidity
      section: Eligibility Factors
      measure: liquidity
      at_least: 3000000
      for_current: 2000000
  - after: min-liquidity
    add:
      id: exposure
      kind: judgement
      title: Exposure score
      section: Appendix IV, Eligible Universe and Exposure Scores
      assumption: Any company may be given a score. Only undecided ones in the usual industries are listed.
      name: clean_energy_exposure
      choices:
        1: Clean energy is its main business
        0.5: Significant exposure among several businesses
        0: No exposure
      excluded: [0]
      carries: true
      likely_gics: [201040, 453010, 551010, 551030, 551050]
  - after: exposure
    add:
      id: selection
      kind: ranked
      title: Selection
      section: Index Construction; Appendix IV, Target Constituent Count
      first_by: [exposure]
      rank_by: [fmc]
      size: fmc
      count: 30
  - set: {weights.by: [price-fmc, exposure]}
  - after: weights
    add: {id: caps, kind: limits, title: Caps, section: "Appendix IV, Constituent Weightings", stock_cap_pct: 5}
versions:
  - effective: 2019-10-18
    summary: A company with a carbon-to-revenue z-score above 3 gives way to the next in rank.
    changes:
      - after: exposure
        add:
          id: carbon
          kind: carbon_outliers
          title: Carbon intensity
          section: Appendix IV, Index Construction and Carbon Intensity Screen
          assumption: >-
            The sample is the companies that would be selected but for this screen, and a replacement must pass it
            too. The 5% at each end rounds down.
          score: exposure
          size: fmc
          sample_first: 30
          trim_pct: 5
          z_above: 3

  - effective: 2020-04-17
    summary: The stock cap falls from 5% to 4.5%.
    changes:
      - set: {caps.stock_cap_pct: 4.5}

  - effective: 2021-04-16
    summary: >-
      The target rises to 100, with a score of 0.75, six-month MDVT, caps by score and liquidity, the exposure floor and
      reweightings in January and July.
    changes:
      - set:
          liquidity.title: Six-month MDVT
          liquidity.section: Eligibility Factors; Appendix II
          liquidity.statistic: median
          liquidity.months: 6
          liquidity.reweighting_on: price_date
          exposure.choices: {1: Maximum exposure, 0.75: Significant exposure, 0.5: Moderate exposure, 0: No exposure}
          carbon.sample_first: 100
          carbon.sample_from: 1
          selection.count: 100
          selection.take_all_from: 1
      - replace:
          id: caps
          kind: limits_with_score_floor
          title: Caps and exposure floor
          section: Index Construction; Constituent Weightings; Appendix II
          assumption: >-
            The floor is checked on final weights, and liquidity weights are worked out again after each drop. It is a
            step of selection, so a reweighting drops nobody. Which securities may exceed 4.5% is part of the
            optimisation. At a reweighting, a constituent with an MDVT of zero has a cap of zero, and leaves.
          tiers: {exposure: {1: 8, 0.75: 6, 0.5: 4}}
          multiples: {liquidity: {times: 5}}
          concentration: {above_pct: 4.5, total_pct: 40}
          score: exposure
          size: fmc
          score_floor: 0.85
          drop_up_to: 0.5
      - add_event:
          id: reweighting
          kind: reweighting
          section: Index Maintenance, Rebalancing; Appendix II
          assumption: >-
            Appendix II's June is July. The reference date is the last business day of the month before. Scores stay as
            at the last reconstitution, and no eligibility screen runs. A spin-off leaves.
          months: [1, 7]
          effective: {day: third_friday}
          price: {business_days_before: 7}
          rules: [universe, fmc, liquidity, exposure, price-fmc, weights, caps]

  - effective: 2021-10-15
    summary: >-
      RBICS revenue and Trucost generation set the scores. The Sustainalytics and MSA screens start, and the carbon
      sample is the companies that score 1.
    changes:
      - replace:
          id: exposure
          kind: rbics_exposure
          title: Exposure score
          section: Index Construction, Calculation of Exposure Scores; Appendix III
          assumption: >-
            A clean_energy_exposure designation replaces a calculated score of zero, and no other. The company must have
            scored at least 0.5 at the last reconstitution, and the designation must be dated after that took effect, so
            each override is decided anew. With no earlier result, the designation stands for the last score.
          tiers: [{score: 1, from_pct: 75}, {score: 0.75, from_pct: 50}, {score: 0.5, from_pct: 25}]
          judgement: clean_energy_exposure
          generation:
            general_gics: [55101010, 55103010, 55105010]
            renewable_from_pct: 20
            renewable_gics: [55105020]
            codes: [65101010, 65101030, 65101035, 65101040, 65101045, 65101050]
          codes: [
            101025303010, 401015201510, 401015201520, 401015201530, 401015201535, 451010101510, 451010101515,
            451010101545, 651010351010, 651010351020, 651010351030, 651010351035, 651010351040, 651010351045,
            651010401510, 651010401530, 651010401540, 651010401545, 651010401550, 651010401555, 651010402010,
            651010402030, 651010402040, 651010402045, 651010402050, 651010402055, 651010451510, 651010451530,
            651010451540, 651010451545, 651010451550, 651010451555, 651010452010, 651010452030, 651010452040,
            651010452045, 651010452050, 651010452055, 651010501010, 651010501030, 651010501040, 651010501045,
            651010501050, 651010501055, 651010501510, 651010501530, 651010501540, 651010501545, 651010501550,
            651010501555,
          ]
      - set:
          carbon.section: Index Construction, step 2 and its footnotes
          carbon.assumption: >-
            The sample is the companies that score 1 and pass size and liquidity, before the conduct screens. The 5% at
            each end rounds down.
          carbon.sample_first: 0
          caps.drop_up_to: 0.75
      - after: carbon
        add:
          id: business-activities
          kind: involvement
          title: Business activities
          section: Sustainalytics Business Activity Screenings
          assumption: >-
            Blank cells of the table are merged with a neighbour, so all small arms are out above 0%, and oil sands,
            shale and Arctic exploration from 5%.
          provider: Sustainalytics
          limits:
            controversial_weapons_tailor_made: {revenue_above: 0, ownership_from: 25}
            controversial_weapons_other: {revenue_above: 0, ownership_from: 25}
            small_arms_civilian: {revenue_above: 0}
            small_arms_military: {revenue_above: 0}
            small_arms_key_components: {revenue_above: 0}
            small_arms_retail: {revenue_above: 0}
            military_weapons: {revenue_above: 5}
            military_related: {revenue_above: 10}
            tobacco_production: {revenue_above: 0}
            tobacco_related: {revenue_from: 5}
            tobacco_retail: {revenue_from: 5}
            thermal_coal_extraction: {revenue_from: 5}
            thermal_coal_power: {revenue_from: 25}
            oil_sands: {revenue_from: 5}
            shale_energy: {revenue_from: 5}
            arctic_oil_gas: {revenue_from: 5}
      - after: business-activities
        add:
          id: global-compact
          kind: global_standards
          title: Global Compact
          section: Exclusions Based on Sustainalytics Global Standards Screening
          excluded: [non_compliant]
      - after: global-compact
        add:
          id: msa-bar
          kind: msa_bar
          title: Controversies
          section: Media and Stakeholder Analysis Overlay
          assumption: The year runs from the first reconstitution after the day of the removal.

  - effective: 2022-04-15
    summary: The carbon sample takes in emerging-market listings, as that of the S&P Global Clean Energy Index does.
    changes:
      - remove: listing
      - set: {carbon.sample_stand_ins: false}
      - after: carbon
        add:
          id: listing
          kind: developed_listing
          title: Developed-market listing
          section: Eligibility Factors; Appendix IV, Domicile and Trading Venue
          assumption: >-
            Appendix IV lifts this requirement for the S&P Global Clean Energy Index alone. A designated listing in a
            developed market stands. Otherwise the company's most liquid listing there represents it.
          by: liquidity
          size: fmc

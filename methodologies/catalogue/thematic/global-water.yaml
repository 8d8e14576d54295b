extends: _series
id: global-water
name: S&P Global Water Index
currencies: [USD, CAD, EUR, GBP]
base_date: 2001-11-16
launch_date: 2007-02-22
tickers:
  USD: {pr: SPGTAQD}
  EUR: {pr: SPGTAQE, tr: SPGTATRE, ntr: SPGTANTE}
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
      at_least: 250000000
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
      at_least: 1000000
      for_current: 500000
  - after: min-liquidity
    add:
      id: exposure
      kind: judgement
      title: Exposure score
      section: Index Construction, step 2
      assumption: >-
        Any company may be given a score. Only undecided water utilities, and engineering, machinery, building products
        and environmental services companies, are listed as candidates.
      name: water_exposure
      choices: {1: Water is its main business, 0.5: Significant exposure among several businesses, 0: No exposure}
      excluded: [0]
      likely_gics: [551040, 201020, 201030, 20106020, 20201050]
  - after: exposure
    add:
      id: cluster
      kind: judgement
      title: Cluster
      section: Index Construction, step 1
      name: water_cluster
      choices: {equipment: Water Equipment and Materials, utilities: Water Utilities and Infrastructure}
  - after: cluster
    add:
      id: selection
      kind: ranked
      title: Selection
      section: Index Construction, step 3
      assumption: The top 30 of a cluster are ranked by exposure score and then FMC. The buffer fills at most 25 places.
      first_by: [exposure]
      rank_by: [fmc]
      size: fmc
      group_by: cluster
      groups:
        Water Equipment and Materials: {count: 25, automatic_rank: 0, buffer_rank: 30}
        Water Utilities and Infrastructure: {count: 25, automatic_rank: 0, buffer_rank: 30}
      relax: [min-total-cap.at_least, min-fmc.at_least, min-liquidity.at_least]
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps and cluster weights
      section: Constituent Weightings
      assumption: The exposure score sets a security's cap, and does not scale its FMC.
      tiers: {exposure: {1: 10, 0.5: 5}}
      groups:
        cluster:
          targets: {Water Equipment and Materials: 50, Water Utilities and Infrastructure: 50}

# What the global and North American natural resources indices share: clusters, size and liquidity.
extends: _series
changes:
  - after: universe
    add:
      id: cluster
      kind: gics_clusters
      title: Cluster
      section: S&P Global Natural Resources Indices, Index Construction
      clusters:
        Agriculture: [30202010, 15101030, 15105010, 15103020, 15105020, 40402070, 60101080]
        Energy: [10101010, 10102010, 10102020, 10102030, 10102050]
        Metals and Mining: [15104010, 15104020, 15104025, 15104030, 15104040, 15104045, 15104050]
  - after: listing
    add:
      id: fmc-floor
      kind: threshold
      title: Minimum FMC
      section: S&P Global Natural Resources Indices, Eligibility Factors
      measure: fmc
      at_least: 1000000000
  - after: fmc-floor
    add:
      id: liquidity-floor
      kind: threshold
      title: Minimum liquidity
      section: S&P Global Natural Resources Indices, Eligibility Factors
      measure: liquidity
      at_least: 5000000
  - after: liquidity-floor
    add:
      id: timber-reits
      kind: judgement
      title: Timber REITs
      section: S&P Global Natural Resources Indices, Index Construction
      assumption: >-
        Specialised REITs were 40402070 before September 2016. From March 2023 timber REITs have a GICS code of their
        own, and need no decision.
      name: timber_reit
      gics: [40402070, 60101080]
      choices: {true: Timber REIT, false: Other specialised REIT}
      excluded: [false]
versions:
  - effective: 2015-09-01
    summary: Oil and gas equipment and services join the Energy cluster.
    changes:
      - set:
          cluster.clusters.Energy: [10101010, 10101020, 10102010, 10102020, 10102030, 10102050]

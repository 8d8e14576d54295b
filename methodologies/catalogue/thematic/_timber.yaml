# The eligible universe and weights of the two timber indices.
extends: _series
changes:
  - set:
      listing.also_in: [BR, KR, ZA]
      weights.by: [price-fmc, exposure]
  - after: listing
    add:
      id: industries
      kind: gics
      title: Sub-industries
      section: Index Construction
      assumption: Specialised REITs were 40402070 before September 2016.
      codes: [15103020, 15105010, 15105020, 25201030, 30202010, 40402070, 60101080]
  - after: industries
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
      at_least: 200000000
  - after: min-fmc
    add:
      id: min-liquidity
      kind: threshold
      title: Minimum liquidity
      section: Eligibility Factors
      measure: liquidity
      at_least: 1000000
  - after: min-liquidity
    add:
      id: palm-oil
      kind: judgement
      title: Palm oil
      section: Index Construction, footnote 12
      assumption: A company with no decision is taken to produce no palm oil.
      name: palm_oil
      choices: {true: Produces palm oil, false: Produces no palm oil}
      excluded: [true]
      required: false
      likely_gics: [30202010]
  - after: palm-oil
    add:
      id: exposure
      kind: judgement
      title: Exposure score
      section: Index Construction, step 1
      assumption: The committee's score settles whether a REIT is a timber REIT, and which score an industry can have.
      name: timber_exposure
      choices:
        1: Mainly owns or manages forests or plantations
        0.5: Timber is a significant business or its own raw material
        0: No exposure
      excluded: [0]

extends: _timber
id: global-timber
name: S&P Global Timber & Forestry Index
currencies: [USD, EUR, CAD, GBP]
base_date: 2003-11-21
launch_date: 2007-08-13
tickers:
  USD: {pr: SPGTTF, tr: SPGTTFT, ntr: SPGTTFN}
  EUR: {pr: SPGTTFE, tr: SPGTTFTE, ntr: SPGTTFNE}
  CAD: {pr: SPGTTFCP, tr: SPGTTFCT, ntr: SPGTTFCN}
changes:
  - after: exposure
    add:
      id: selection
      kind: ranked
      title: Selection
      section: Index Construction, steps 2 and 3
      assumption: The buffer applies to the whole ranking by exposure score and FMC.
      first_by: [exposure]
      rank_by: [fmc]
      size: fmc
      count: 25
      automatic_rank: 20
      buffer_rank: 30
  - after: weights
    add:
      id: caps
      kind: limits
      title: Caps
      section: Constituent Weightings
      tiers: {exposure: {1: 8, 0.5: 4}}

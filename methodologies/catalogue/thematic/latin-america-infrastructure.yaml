extends: _infrastructure
id: latin-america-infrastructure
name: S&P Latin America Infrastructure Index
calendar: XNYS
currencies: [USD, EUR, SEK]
base_date: 2006-06-16
launch_date: 2011-12-09
tickers:
  USD: {pr: SPLAINUP, tr: SPLAINUT, ntr: SPLAINUN}
  SEK: {pr: SPLAINSP, tr: SPLAINST, ntr: SPLAINSN}
  EUR: {pr: SPLAINEP, tr: SPLAINET, ntr: SPLAINEN}
assumption: >-
  The launch date is printed as 09/12/2011, and read day first. Weights are calculated in USD. The index holds ADRs and
  no home listings, so it keeps New York's holidays.
changes:
  - set:
      cluster.clusters.Transportation: [20305010, 20305020, 20305030, 20302010]
      cluster.clusters.Telecommunications: [50102010, 50101020]
      total-cap-floor.at_least: 200000000
      caps.stock_cap_pct: 8
      caps.groups.cluster.targets: {Utilities: 30, Telecommunications: 30, Transportation: 30, Energy: 10}
  - replace:
      id: universe
      kind: domicile_universe
      title: Universe
      section: S&P Infrastructure Indices, Eligibility Factors
      assumption: The source names no parent, so every security of the seven domiciles counts, on a list or not.
      countries: [AR, BR, CL, CO, MX, PA, PE]

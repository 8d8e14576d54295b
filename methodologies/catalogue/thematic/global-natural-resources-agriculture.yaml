extends: _global-resources
id: global-natural-resources-agriculture
name: S&P Global Natural Resources - Agriculture Index
tickers:
  USD: {pr: SPGNAUP, tr: SPGNAUN, ntr: SPGNAUT}
  EUR: {pr: SPGNAEP, tr: SPGNAEN, ntr: SPGNAET}
assumption: The tickers are as printed, although those of total and net total return appear swapped.
changes:
  - set:
      own-cluster.values: [Agriculture]

extends: _global-resources
id: global-natural-resources-energy
name: S&P Global Natural Resources - Energy Index
tickers:
  USD: {pr: SPGNEUP, tr: SPGNEUN, ntr: SPGNEUT}
  EUR: {pr: SPGNEEP, tr: SPGNEEN, ntr: SPGNEET}
assumption: The tickers are as printed, although those of total and net total return appear swapped.
changes:
  - set:
      own-cluster.values: [Energy]

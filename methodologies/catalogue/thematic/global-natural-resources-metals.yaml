extends: _global-resources
id: global-natural-resources-metals
name: S&P Global Natural Resources - Metals and Mining Index
tickers:
  USD: {pr: SPGNMUP, tr: SPGNMUN, ntr: SPGNMUT}
  EUR: {pr: SPGNMEP, ntr: SPGNMET}
assumption: The tickers are as printed, although those of total and net total return appear swapped.
changes:
  - set:
      own-cluster.values: [Metals and Mining]

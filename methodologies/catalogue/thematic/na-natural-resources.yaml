extends: _na-resources
id: na-natural-resources
name: S&P BMI North American Natural Resources Index
launch_date: 2015-11-16
summaries:
  2020-04-17: Rebalances move to quarter-ends, weights take the price date, and those above 4.5% total at most 45%.
tickers:
  USD: {pr: SPNANRUP, tr: SPNANRUT, ntr: SPNANRUN}
changes:
  - set:
      caps.groups: {cluster: {targets: {Energy: 45, Metals and Mining: 35, Agriculture: 20}}}
      caps.assumption: The cluster limits total 100%, so each is an exact weight.
  - {before: 2020-04-17, set: {weights.by: [fmc]}}
  - {before: 2020-04-17, remove: price-fmc}
  - {since: 2020-04-17, set: {caps.concentration: {above_pct: 4.5, total_pct: 45}}}

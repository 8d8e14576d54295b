# The five indices launched in April 2015, as S&P/BOVESPA indices. Their rules changed together.
extends: _liquid
launch_date: 2015-04-30
spin_offs_join_after: 2015-09-30
assumption: >-
  Up to 2015-09-30 a spun-off company does not join, and its parent keeps its weight. The child's value is then that of
  its last close before the ex-date, or else of that day's. Since then it joins at zero, and leaves after its first day
  of trading.
moved_versions: {2015-03-02: 2015-09-18}
changes:
  - set: {local-listing.without_types: [adr, gdr]}
versions:
  - effective: 2015-06-19
    summary: BDRs are no longer eligible.
    changes:
      - set: {local-listing.without_types: [adr, gdr, bdr]}

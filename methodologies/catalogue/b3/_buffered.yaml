# The four indices that select a quarter of the eligible securities, with a buffer.
extends: _bovespa
changes:
  - after: share-class
    add:
      id: selection
      kind: ranked
      title: Selection
      section: Index Construction, Constituent Selection and Buffer Rule; Appendix E
      assumption: >-
        Percentages are of the securities that pass every screen and have the measure. The target rounds up, and the
        buffer adds constituents only until it is reached. Equal values rank by FMC, then by id.
      size: fmc
      count_pct: 25
      min_count: 25
      automatic_pct: 20
      buffer_pct: 30
  - before: 2015-09-18
    set: {selection.count_pct: 20, selection.min_count: 20, selection.automatic_pct: 16, selection.buffer_pct: 24}
summaries:
  2015-09-18: >-
    Limits on MDVT and on the monthly value traded ratio replace the limit on ADVT. The index takes 25% of the eligible
    securities and at least 25, up from 20% and 20, with a wider buffer.

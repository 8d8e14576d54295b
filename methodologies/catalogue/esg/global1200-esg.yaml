extends: _series
id: global1200-esg
name: S&P Global 1200 ESG Index
parent: sp-global-1200
calendar: weekdays
launch_date: 2019-05-06
tickers:
  USD: {pr: SPGESUP, tr: SPGESUT, ntr: SPGESUN}
assumption: The methodology does not name the seven regional indices; those in the selection rule are assumed.
changes:
  - set:
      universe.universe: sp-global-1200
      selection.within:
        [sp500, sp-europe-350, sp-topix-150, sp-tsx-60, sp-asx-all-australian-50, sp-asia-50, sp-latin-america-40]

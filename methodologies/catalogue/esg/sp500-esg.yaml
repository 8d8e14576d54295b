extends: _series
id: sp500-esg
name: S&P 500 ESG Index
parent: sp500
calendar: XNYS
launch_date: 2019-01-28
tickers:
  USD: {pr: SPXESUP, tr: SPXESUT, ntr: SPXESUN}
first_value_date: 2005-04-29
backward_assumption:
  datasets: [esg_scores, involvement, gss]
  live_from: 2010-03-31
  section: Appendix I
  assumption: >-
    The appendix prints 2020-03-31 beside a live effective date of 2010-05-03, and its coverage table ends in 2009.
    The year is read as 2010.
changes:
  - set: {universe.universe: sp500}

extends: _bovespa
id: b3-inverse-risk
name: S&P/B3 Inverse-Risk Weighted Index
former_names:
  - {name: S&P/BOVESPA Inverse-Risk Weighted Index, until: 2019-03-29}
base_date: 1999-09-17
tickers:
  BRL: {pr: SPBRRWBP, tr: SPBRRWBT, ntr: SPBRRWBN}
  USD: {pr: SPBRRWUP, tr: SPBRRWUT, ntr: SPBRRWUN}
changes:
  - after: history
    add:
      id: volatility
      kind: volatility
      title: Volatility
      section: Appendix B, Volatility
      assumption: Returns are adjusted for splits, rights, special dividends and spin-offs. A day with no close has none.
      months: 12
  - after: volatility
    add:
      id: inverse-volatility
      kind: reciprocal
      title: Inverse volatility
      section: Index Construction, Constituent Weightings
      of: volatility
  - set: {weights.by: [inverse-volatility]}

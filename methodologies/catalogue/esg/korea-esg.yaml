extends: _series
id: korea-esg
name: S&P Korea LargeMidCap ESG Index
parent: sp-korea-largemidcap
calendar: XKRX
launch_date: 2019-05-06
tickers:
  USD: {tr: SPKLEUT}
  KRW: {pr: SPKLEWKP, tr: SPKLEWKT, ntr: SPKLEWKN}
currencies: [USD, KRW]
sydney_fixing: [KRW]
currency_launch_dates: {KRW: 2021-05-11}
changes:
  - set: {universe.universe: sp-korea-largemidcap}

"""One small file that reads well for each layout and kind of table. The fuzzer starts from these.

A new layout adds its file to `SAMPLES`; a test fails until it has.
"""

from datetime import date
from typing import NamedTuple

import pandas as pd

from indexapp.distribution.layouts.constituents import ConstituentList, as_sdc
from tests.engine.reading.downloads import MASTER, cotahist, ishares
from tests.engine.reading.funds import FUNDS


class Sample(NamedTuple):
    """It is read beside `MASTER`, with these options."""

    name: str
    content: str | bytes
    options: tuple[str, ...] = ()


def _sdc():
    line = {"name": "Quay", "ticker": "QY", "isin": "", "cusip": "", "sedol": "", "company_id": "Q", "gics": "45103010"}
    line |= {"exchange": "XNYS", "domicile": "IE", "listing_country": "US", "currency": "USD", "close": 12.5}
    line |= {"fx": 1.0, "shares": 900.0, "iwf": 0.5, "awf": 1.0, "factor": 1.0, "index_shares": 450.0, "weight": 1.0}
    return as_sdc(ConstituentList("own", "Own", date(2025, 4, 30), date(2025, 3, 31), pd.DataFrame([line], ["Q1"])))


_ABOUT_A_FUND = ("universe=own", "shares=held", "unmatched=skip", "country=US", "currency=local")
SAMPLES = [
    Sample("securities-more.csv", MASTER.replace("S1,C1,Holding B,HLD.B", "S1,C1,Holding Bé,HLD.B")),
    Sample("sectors.csv", "Symbol,GICS Sub-Industry\nHLD.B,Application Software\nNA,40101010\n"),
    Sample("prices.csv", "date,security_id,close,volume\n2025-03-03,S1,10.5,100\n2025-03-04,S4,11,200\n"),
    Sample("prices.csv", 'Closes\n\nDatum;Ticker;Price\n13.03.2025;NA;"1.210,50"\n14.03.2025;HLD.B;9,75\n\nTotal;2\n'),
    Sample("prices.csv", "date,HLD.B,NA\n3 Mar 2025,10.5,\n4 Mar 2025,11,20\n"),
    Sample("prices.csv", "ticker\t2025-03-03\t2025-03-04\nHLD.B\t10.5\t11\nNA\t-\t20\n"),
    Sample("shares.csv", 'date,isin,shares,iwf\n45719,US0000000011,"1,000,000",57%\n20250304,US0000000011,5e6,1\n'),
    Sample(
        "corporate_actions.csv",
        "ex_date,security_id,type,amount,ratio,price,new_security_id\n2025-03-03,S1,dividend,$0.5,,,\n"
        "2025-03-04,S1,split,,2,,\n2025-03-05,S4,rights,,0.1,8,\n2025-03-06,S4,spin_off,,0.5,,S3\n",
    ),
    Sample("memberships.csv", "date,universe,ticker,factor\n2025-03-03,own,HLD.B,1\n2025-03-03,own,NA,0.5\n"),
    Sample("esg_scores_2025-03-31.csv", "Ticker,ESG Score\nHLD.B,61.5\nNA,n/a\n"),
    Sample(
        "involvement.csv", "date,company_id,category,revenue_pct\n2025-03-03,C1,oil_sands,5%\n2025-03-03,C4,none,\n"
    ),
    Sample("rbics.csv", "date,company_id,code,revenue_pct,focus\n2025-03-03,C1,101010101010,60,true\n"),
    Sample("fx.csv", "date,currency,per_usd\n2025-03-03,EUR,0.92\n2025-03-03,JPY,150.25\n"),
    Sample(
        "option_quotes.csv",
        "time,expiry,strike,type,bid,ask\n2025-03-03T10:00:00-03:00,2025-04-16,120000,call,1.5,2\n"
        "2025-03-03T10:00:00-03:00,2025-04-16T17:00:00-03:00,120000,put,3,4\n",
    ),
    Sample("IVV.csv", ishares(("TWA", "TWIN INC CLASS A", "Utilities", 30), ("TWB", "TWIN INC CLASS B", "Energy", 10))),
    Sample(
        "spy.csv",
        "Fund Name:,A trust\nTicker Symbol:,SPY\nHoldings:,As of 21-Mar-2025\n\n"
        "Name,Ticker,Identifier,SEDOL,Weight,Sector,Shares Held,Local Currency\n"
        "TWIN INC,TWN,012345203,2000019,25.0,-,1100,USD\nUS DOLLAR,-,999USDZ92,-,0.1,-,55.5,USD\n",
    ),
    Sample(
        "carteira.csv",
        "IBXX - Carteira do Dia 08/07/25\nCódigo;Ação;Tipo;Qtde. Teórica;Part. (%)\n"
        "AAAA3;ALFA;ON  NM;1.250.000;60,000;\n"
        "AAAA4;ALFA;PN  N1;750.000;40,000;\nQuantidade Teórica Total;;;2.000.000;100,000\nRedutor;;;1.234,5\n",
    ),
    Sample("COTAHIST.TXT", cotahist(("AAAA3", "02", "010", "ON", 3618, 1), ("FUND11", "14", "010", "CI", 2033, 10))),
    Sample("own.sdc", _sdc(), ("price_date=2025-03-31",)),
    Sample(
        "export.csv", 'As of:,"Mar 04, 2025"\n\nEffective date,S&P 500 (USD) NTR\n2025-03-04,233.5\n2025-03-05,234\n'
    ),
    Sample(
        "pi_20250228.csv",
        "Ticker,Tobacco Products Retail-Level of Involvement Id,Oil Sands Extraction-Level of Involvement Id\n"
        ",172915112999,173012112999\nHLDB,1,3\nNA,,\n",
    ),
    Sample(
        "daily_NA.csv",
        "timestamp,open,high,low,close,adjusted_close,volume,dividend_amount,split_coefficient\n"
        "2025-03-04,1,1,1,10,10,200,0.5000,2.0\n2025-03-03,1,1,1,21,9.9,100,0.0000,1.0\n",
    ),
    Sample(
        "NEW.csv",
        "Date,Open,High,Low,Close,Adj Close,Volume,Dividends,Stock Splits\n"
        "2025-03-03 00:00:00-05:00,1,1,1,30.25,29,400,0.25,0\n2025-03-04 00:00:00-05:00,1,1,1,31,30,500,0,4\n",
    ),
    Sample("NEW.csv", "Date,Dividends\n2025-03-03,0.25\n2025-06-03,0.26\n"),
    Sample("NEW.csv", "Date,Stock Splits\n2025-03-03,4:1\n"),
    Sample(
        "gics.csv",
        "sector_code,sector,industry_group_code,industry_group,industry_code,industry,sub_industry_code,sub_industry\n"
        "10,Energy,1010,Energy,101010,Energy Equipment & Services,10101010,Oil & Gas Drilling\n",
    ),
    Sample("eurofxref.csv", "Date,USD,JPY,BGN,GBP,\n2025-03-14,1.25,150.0,N/A,0.8,\n2025-03-13,1.24,151.0,N/A,0.81,\n"),
    Sample("closes.csv", "date,HLD.B,NA\n2025-03-03,10.5,\n2025-03-04,11,20\n", ("layout=wide",)),
    Sample("pairs.csv", "Date,EUR/USD,USDJPY,GBP=X\n2025-03-14,1.25,120,0.64\n"),
    Sample(
        "builder.csv",
        "Start Date,2025-03-13,,,\n,NEW US Equity,,NA CN Equity,\nDates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME\n"
        "2025-03-13,20.5,100,31.25,200\n2025-03-14,21,300,#N/A N/A,#N/A N/A\n",
    ),
    Sample(
        "blocks.csv", "NA CN Equity,,,NEW US Equity,\nDate,PX_LAST,,Date,PX_LAST\n2025-03-13,31.25,,2025-03-14,21\n"
    ),
    Sample(
        "download.csv",
        "Price,Adj Close,Adj Close,Close,Close,Volume,Volume\nTicker,NEW,NA.TO,NEW,NA.TO,NEW,NA.TO\nDate,,,,,,\n"
        "2025-03-13,19.1,30.1,20.5,31.25,100,200\n2025-03-14,19.6,,21,,300,\n",
    ),
    Sample(
        "query.csv",
        "symbol,date,volume,close,low,open,high,adjclose,dividends,splits\nNEW,2025-03-13,100,20.5,1,1,1,19.1,0,0\n"
        "NEW,2025-03-14,300,21,1,1,1,19.6,0.2,2\nNA.TO,2025-03-13,200,31.25,1,1,1,30.1,0,0\n",
    ),
    Sample("fund_2025-03-20.csv", "Name,ISIN,Weight\nHolding B,US0000000011,100\n", _ABOUT_A_FUND),
    *(Sample("fund.csv", fund.text(), _ABOUT_A_FUND) for fund in FUNDS.values()),
]

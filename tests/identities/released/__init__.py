"""Made-up files that release 0.1.0 misread. `read.json` has the rows that it stored for them.

Each story is its imports in order, and each import its files and options. After changing one, write `read.json` anew:

    PYTHONPATH=CHECKOUT_OF_0.1.0 python tests/identities/released/record.py
"""

import io

import xlsxwriter

SECURITIES = "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics\n"
US = SECURITIES + "VX1,VX,Vexel Inc,VXL,USD,US,US,XNYS,35\nWO1,WO,Woad Corp,WOD,USD,US,US,XNYS,35\n"
KNOWN = ({"securities.csv": US}, {})
FUND = {"*": {"universe": "u", "shares": "held"}}


def spdr(day):
    return (
        f"Fund Name:,A Fund\nHoldings:,As of {day}\n\nName,Ticker,Identifier,Weight,Sector,Shares Held,Local Currency\n"
        "Harrow Tools Inc.,HRW,41754110,50,Industrials,100,USD\nHazel Foods Corp.,HZL,41754820,50,Utilities,200,USD\n"
    )


def ishares(day, *lines):
    head = "Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Shares,Price,Location,Exchange,Market Currency\n"
    return f'Fund Holdings as of,"{day}"\n\n{head}' + "".join(f"{line}\n" for line in lines)


def scores(*rows, merged=None, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([("date", "company_id", "score"), *rows]):
            sheet.write_row(at, 0, row)
        if merged:
            sheet.merge_range(1, 2, 2, 2, merged)
    return {"esg_scores.xlsx": content.getvalue()}, {}


SPDR = {"*": {**FUND["*"], "country": "US"}}
LONDON = "LRK,LARK PLC,Energy,Equity,5000,100,1000,5.00,United Kingdom,London Stock Exchange,GBP"
TORONTO = (
    "Ticker,Name,Weight (%),Sector,Location of Risk,Market Value,Shares,Price,Exchange,Currency,Market Currency\n"
    "VXL,VEXEL INC,100,Health Care,United States,2700,100,27,New York Stock Exchange Inc.,CAD,USD\n"
)
NASDAQ = "Equity,1000,100,100,10,United States,NASDAQ,USD"
XETRA = "Materials,Equity,1000,50,100,10,Germany,Xetra,EUR"
IN_DOLLARS = "NRD,NORDA AG,Materials,Equity,1000,100,100,10,Germany,Xetra,USD"
STORIES = {
    "cusips": [
        ({"spdr.csv": spdr("03-Mar-2020")}, SPDR),
        ({"spdr.csv": spdr("04-Mar-2020")}, SPDR),
        ({"sectors.csv": "ticker,gics\nHRW,20106020\n"}, {}),
        ({"esg_scores.csv": "date,ticker,score\n2020-03-02,HZL,81\n"}, {}),
    ],
    "pence": [
        (
            {"fund.csv": ishares("Mar 03, 2025", LONDON), "fx.csv": "date,currency,per_usd\n2025-03-03,GBP,0.8\n"},
            {"fund.csv": FUND["*"]},
        ),
        (
            {"LRK.L.csv": "Date,Open,High,Low,Close,Adj Close,Volume\n2025-03-03,400,400,400,400,400,9\n"},
            {"LRK.L.csv": {"match.LRKL": "LRK"}},
        ),
    ],
    "market": [
        KNOWN,
        ({"prices.csv": "date,security_id,close\n2024-02-01,VX1,20\n"}, {}),
        ({"prices.csv": "Date,VXL GY Equity,WOD US Equity\n2024-02-01,310,7\n2024-02-02,311,8\n"}, {}),
        ({"prices.csv": "date,security_id,close\n2024-02-02,WO1,8.5\n"}, {}),
    ],
    "daily": [
        ({"securities.csv": SECURITIES + "LK1,LK,Lark plc,LRK,GBP,GB,GB,XLON,10\n"}, {}),
        *(
            ({"prices.csv": f"date,security_id,close\n2025-03-0{day},LK1,{close}\n"}, {})
            for day, close in ((3, 4), (4, 410), (5, 420))
        ),
    ],
    "classes": [({"fund.csv": ishares("Mar 03, 2025", f"MOR,MORAU AG,{XETRA}", f"MOR3,MORAU PREF AG,{XETRA}")}, FUND)],
    "currency": [KNOWN, ({"fund.csv": TORONTO}, {"fund.csv": {"dataset": "securities"}})],
    "fund": [({"fund.csv": ishares("Mar 03, 2025", IN_DOLLARS).replace("Market Currency", "Currency")}, FUND)],
    "reused": [
        ({"fund.csv": ishares("Feb 01, 2018", f"PLV,PELVER SHIPPING CORP,Industrials,{NASDAQ}")}, FUND),
        ({"prices.csv": "date,ticker,close\n2018-02-01,PLV,10\n2023-05-02,PLV,70\n"}, {}),
        ({"fund.csv": ishares("May 02, 2023", f"PLV,AURORA GENOMICS INC,Health Care,{NASDAQ}")}, FUND),
        ({"fund.csv": ishares("Jun 01, 2023", f"PLV,AURORA GENOMICS INC,Health Care,{NASDAQ}")}, FUND),
    ],
    "dividend": [
        KNOWN,
        ({"corporate_actions.csv": "ex_date,security_id,type,amount\n" + "2024-03-01,VX1,dividend,0.4\n" * 2}, {}),
    ],
    "formula": [KNOWN, scores(("2024-03-28", "VX", "=30+28"))],
    "merged": [KNOWN, scores(("2024-03-28", "VX"), ("2024-03-28", "WO"), merged=47)],
    "epoch": [KNOWN, scores((43917, "VX", 52), date_1904=True)],
}


def contents(files):
    return [(name, each.encode() if isinstance(each, str) else each) for name, each in files.items()]

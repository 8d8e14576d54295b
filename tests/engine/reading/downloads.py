"""Small made-up files with the traits of real downloads, and a short way to read them."""

import io

import openpyxl

from methodologies.data import DATASETS, Known, parse_options, read_delivery, superseding

SECURITIES = (
    "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics,date,isin,cusip,sedol\n"
)
MASTER = SECURITIES + (
    "S1,C1,Holding B,HLD.B,USD,US,US,XNYS,40201030,,US0000000011,000000001,0000011\n"
    "S2,C2,Renamed,OLD,USD,US,US,XNAS,45103010,,,,\n"
    "S2,C2,Renamed,NEW,USD,US,US,XNAS,45103010,2025-02-01,,,\n"
    "S3,C3,Newcomer,OLD,USD,US,US,XNAS,45103010,2025-03-01,,,\n"
    "S4,C4,National,NA,CAD,CA,CA,XTSE,40101010,,,,\n"
)


def ishares(*rows, fund="iShares Core S&P 500 ETF", day="Mar 20, 2025"):
    """Each row is a ticker, name, sector and quantity, and perhaps a location, exchange, currency and ISIN."""
    lines = [f"\ufeff{fund}", f'Fund Holdings as of,"{day}"', 'Shares Outstanding,"1,000.00"', 'Stock,"-"', "\xa0"]
    figures = "Market Value,Weight (%),Quantity"
    lines.append(f"Ticker,Name,Sector,Asset Class,{figures},Location,Exchange,Market Currency,ISIN,Currency")
    for ticker, name, sector, quantity, *listing in rows:
        listing = listing or ["United States", "New York Stock Exchange Inc.", "USD", "-"]
        figures = [f"{quantity * 10:,.2f}", f"{100 / len(rows):.2f}", f"{quantity:,.2f}"]
        lines.append(",".join(f'"{cell}"' for cell in [ticker, name, sector, "Equity", *figures, *listing, "USD"]))
    lines.append('"USD","USD CASH","Cash and/or Derivatives","Cash","5.00","0.00","5.00","-","-","USD","-","USD"')
    return "\n".join([*lines, "\xa0", '"Holdings may change, at any time.\nThis is no advice."', ""])


def workbook(rows, title="Sheet"):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def cotahist(*quotes, stated=None):
    """Each quote is a ticker, BDI code, market, kind, close in cents and quotation factor."""
    lines = ["00COTAHIST.2025BOVESPA 20250331"]
    for ticker, bdi, market, kind, close, factor in quotes:
        line = f"0120250331{bdi}{ticker:<12}{market}{'COMPANHIA Ç':<12}{kind:<10}".ljust(108, "0") + f"{close:013}"
        line = (line.ljust(152, "0") + f"{700:018}{123456:018}").ljust(210, "0") + f"{factor:07}"
        lines.append(line.ljust(230, "0") + f"BR{ticker[:4]}ACN{ticker[4]}R0100")
    lines.append(f"99COTAHIST.2025BOVESPA 20250331{stated or len(quotes) + 2:011}")
    return "".join(line.ljust(245) + "\r\n" for line in lines).encode("latin-1")


class Read:
    """`Read({name: content}, "KEY=VALUE")` reads files together, as `import_data` does on an empty instance."""

    def __init__(self, files, *options, known=None):
        contents = [(name, each.encode() if isinstance(each, str) else each) for name, each in files.items()]
        self.outcomes = read_delivery(contents, parse_options(options), known or Known())
        self.refusal = "\n".join(filter(None, (each.refusal() for each in self.outcomes)))
        self.warnings = "\n".join(text for each in self.outcomes for text in each.reading.warnings)

    def rows(self, dataset, *columns):
        assert self.refusal == ""
        tables = [table.rows for each in self.outcomes for table in each.tables if table.dataset.name == dataset]
        rows = superseding(DATASETS[dataset], tables)[list(columns)]
        rows = rows.assign(**{name: rows[name].dt.strftime("%Y-%m-%d") for name in columns if name.endswith("date")})
        rows = rows.astype(object).where(rows.notna(), None)
        return sorted(rows.itertuples(index=False, name=None), key=str)

"""Made-up files, and a short way to look at what is stored."""

from indexapp.marketdata.snapshots import current_imports, market_of

SECURITIES = "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics\n"
CLOSES, BY_TICKER, SCORES = "date,security_id,close\n", "date,ticker,close\n", "date,company_id,score\n"


def security(security_id, name, company=None, currency="USD", country="US", exchange="XNYS", ticker=None):
    cells = (security_id, company or security_id, name, ticker or security_id, currency, country, country, exchange)
    return ",".join(cells) + ",45103010\n"


def holdings(day, *lines):
    """An iShares file. A line is a ticker and a name."""
    head = "Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Shares,Price,Location,Exchange,Currency\n"
    rest = f"Information Technology,Equity,1000,{100 / len(lines):.2f},100,10,United States,NASDAQ,USD\n"
    title = f'iShares Core S&P 500 ETF\nFund Holdings as of,"{day}"\n\n'
    return title + head + "".join(f"{ticker},{name},{rest}" for ticker, name in lines)


def stored(name, *columns, import_ids=None):
    """Sorted rows, each as its cells with spaces between."""
    market = market_of(import_ids or current_imports())
    rows = market.prices.rows() if name == "prices" else market.table(name, required=False)
    return sorted(" ".join(cells).strip() for cells in rows[list(columns)].astype("str").fillna("").to_numpy())


def closes(**options):
    return stored("prices", "security_id", "date", "close", **options)


def companies():
    return stored("securities", "security_id", "company_id")

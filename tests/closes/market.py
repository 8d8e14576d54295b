"""The small market, closing at 10 on every session to 2025-05-06. The index holds 100,000 shares worth 1,000,000."""

from datetime import date

import pandas as pd

from indexapp.indices.published import published_levels
from tests.committee import sample

SESSIONS = [
    day
    for day in pd.bdate_range("2025-02-03", "2025-05-06").strftime("%Y-%m-%d")
    if day not in ("2025-02-17", "2025-04-18")
]
MAY_1, MAY_2, MAY_5, MAY_6, MAY_7 = (date(2025, 5, day) for day in (1, 2, 5, 6, 7))


def daily_sample(until="2025-05-06"):
    market = sample(days=[day for day in SESSIONS if day <= until])
    return market.add("withholding", date="2020-01-01", country="US", rate_pct=30)


def prices(day, **closes):
    """A file with that day's closes: 10 unless given, and none for those given as None."""
    closes = dict.fromkeys("ABCDEFG", 10) | closes
    return "date,security_id,close\n" + "".join(f"{day},{each},{close}\n" for each, close in closes.items() if close)


def levels(kind="pr", **options):
    rows = published_levels("sp500-esg", **options)
    return dict(zip(rows["date"].dt.date, rows[kind], strict=True))


def table(file):
    header, *rows, last = (line.split("\t") for line in bytes(file.content).decode().splitlines())
    assert last == ["LINE COUNT:", str(len(rows))]
    return [dict(zip(header, row, strict=True)) for row in rows]

"""The small market, closing at 10 on every session to 2025-05-06. The index holds 100,000 shares worth 1,000,000."""

import html
import re
from datetime import date

import pandas as pd

from indexapp.indices.published import published_levels
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import queue_import
from tests.committee import EFFECTIVE, sample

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


def upload(desk, person, **texts):
    """As that person's import. Returns it."""
    job = queue_import(person, "test files", [(f"{name}.csv", text.encode()) for name, text in texts.items()])
    assert desk.settled(job).status == "succeeded", job.error
    return Import.objects.get(job=job)


def two_indices(desk):
    """Both hold B, C and G, and only the first holds A."""
    desk.load(daily_sample().new_list("2018-01-02", "BCDG", "sp-united-states-largemidcap"))
    for index in ("sp500-esg", "united-states-esg"):
        desk.published(EFFECTIVE, index)
    return desk


def sent_by(session, address, dialog):
    """What that dialog of the page would send as it opens, and where to."""
    form = re.search(rf'<dialog id="{dialog}".*?</dialog>', session.get(address).text, re.DOTALL)[0]
    fields = {}
    for kind, name, value, rest in re.findall(r'type="(hidden|checkbox)" name="(\w+)" value="([^"]*)"([^>]*)>', form):
        if kind == "hidden" or "checked" in rest:
            fields.setdefault(name, []).append(html.unescape(value))
    return re.search(r'action="([^"]*)"', form)[1], fields

"""The `securities` dataset, with its ticker changes and the GICS change of March 2023."""

import numpy as np
import pandas as pd

from methodologies.demo import names
from methodologies.demo.companies import Roster
from methodologies.demo.industries import GICS_CHANGE, INDUSTRIES
from methodologies.demo.timeline import ORIGIN

# A new line is on file before any announcement names it.
_FILED_DAYS_AHEAD = 30
_TICKER_CHANGES = np.array(["2019-05-06", "2024-10-07"], dtype="datetime64[D]")


def securities(roster: Roster) -> pd.DataFrame:
    region = roster.region
    words = names.stems(roster.streams("names"), region.language, roster.companies + len(_TICKER_CHANGES))
    tickers = names.tickers(words, region)
    filed = np.maximum(roster.listed - _FILED_DAYS_AHEAD, ORIGIN)
    renamed = np.flatnonzero((roster.listed == ORIGIN) & (roster.rank >= 100) & (roster.delisted > _TICKER_CHANGES[-1]))
    new_tickers = dict(zip(renamed, zip(_TICKER_CHANGES, tickers[roster.companies :], strict=True), strict=False))
    second_type, second_label = ("common", "Class B") if region.language == "english" else ("preferred", "Pref")

    rows = []
    for line, (company, number) in enumerate(zip(roster.company, roster.numbers, strict=True)):
        industry = INDUSTRIES[roster.industry[line]]
        first = line == company
        name = f"{words[company]} {industry.trade} {region.legal_form}"
        row = {
            "date": filed[line],
            "name": name if first else f"{name} {second_label}",
            "ticker": tickers[company] if first else f"{tickers[company]}.{second_label.split()[-1][0]}",
            "gics": industry.code,
            "isin": names.isin(int(number)),
            "type": region.share_type if first else second_type,
            "designated": first,
            "line": line,
        }
        changes = []
        if industry.successor and filed[line] >= GICS_CHANGE:
            row["gics"] = industry.successor
        elif industry.successor and roster.delisted[line] > GICS_CHANGE:
            changes.append((GICS_CHANGE, "gics", industry.successor))
        if line in new_tickers:
            changes.append((new_tickers[line][0], "ticker", new_tickers[line][1]))
        rows.append(row)
        for day, column, value in sorted(changes):
            rows.append(rows[-1] | {"date": day, column: value})

    frame = pd.DataFrame(rows)
    lines = frame.pop("line").to_numpy()
    frame.insert(1, "security_id", roster.security_ids[lines])
    frame.insert(2, "company_id", roster.company_ids[roster.company[lines]])
    return frame.assign(
        currency=region.currency,
        domicile=region.domicile,
        listing_country=region.listed_abroad or region.domicile,
        exchange=region.exchange,
    )

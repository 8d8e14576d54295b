"""The lines that can represent a whole company in an index that asks for a developed-market listing."""

from collections.abc import Iterable

import numpy as np

from methodologies.data.citations import cite_row
from methodologies.data.in_force import closes
from methodologies.data.lines import Lines
from methodologies.data.listing_changes import listing_changes
from methodologies.data.panel import Flags
from methodologies.data.stand_ins import with_stand_ins
from methodologies.errors import DataError
from methodologies.rules.countries import is_developed
from methodologies.rules.worksheet import Worksheet


def require_one_company(sheet: Worksheet, lines: Lines, members: Flags) -> None:
    """Refuses a line whose underlying line is a member, but of another company. `members` ends with a False."""
    market = sheet.market
    behind = market.register.positions(lines["underlying_id"])
    for at in np.flatnonzero(members[behind] & (lines.companies != lines.securities.companies[behind]))[:1]:
        first, underlying = (sheet.securities.iloc[each] for each in (lines.at[at], behind[at]))
        raise DataError(
            f"{cite_row(first)}: {first.name} has the company_id {first['company_id']}, but its underlying line "
            f"{first['underlying_id']} has {underlying['company_id']}."
        )


def replaced_by_untraded(sheet: Worksheet, universes: Iterable[str]) -> list[int]:
    """The lines that a new listing replaces by the next open, where that has no close by the reference date."""
    market, event = sheet.market, sheet.event
    days = event.reference_date, sheet.calendar.after(event.effective_date)
    changes = listing_changes(market, universes, *days, known_on=event.effective_date)
    return [old for _, old, new in changes if np.isnan(closes(market, np.array([new]), days[0]).close[0])]


def with_representatives(sheet: Worksheet, lines: Lines, outside: Flags) -> Lines:
    """Sets `stands_in`, and `company_sized` for a share line that takes the size of its whole company.

    That is one in a developed market, not marked as designated, whose company also has a share line in the parent
    outside those markets, as an H share has an A share.
    """
    lines = with_stand_ins(lines, outside)
    own, companies = lines["in_parent"] & ~lines["stands_in"] & lines["described"], lines.companies
    if not (several := own & (np.bincount(companies, own)[companies] > 1)).any():
        return lines
    developed = np.zeros(len(lines), dtype=bool)
    developed[several] = is_developed(sheet, lines["listing_country"][several].tolist())
    marked = lines.column("designated").to_numpy(bool, na_value=False)
    return lines.assign(company_sized=developed & ~marked & lines.of_companies(companies[several & ~developed]))

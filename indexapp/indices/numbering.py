"""The numbers of an index's versions. People and addresses use them, so a later release never changes one."""

from datetime import date

from indexapp.indices.installation import installation
from methodologies import Definition
from methodologies.host import Version

_ESG_COAL, _ESG_REVIEWS, _B3_STATUS = date(2020, 9, 18), date(2022, 4, 29), date(2019, 1, 18)
# By index, the dates of released versions whose changes now hold from the start. Their numbers stay taken.
_BACKDATED = {
    **dict.fromkeys(("sp400-esg", "sp600-esg"), (_ESG_COAL,)),
    **dict.fromkeys(("sp500-growth-esg", "sp500-value-esg"), (_ESG_COAL, _ESG_REVIEWS)),
    **dict.fromkeys(("b3-brazil-esg", "b3-high-beta", "b3-ingenius", "b3-smallcap-select"), (_B3_STATUS,)),
    "b3-low-volatility-high-dividend": (_B3_STATUS,),
    **{f"na-natural-resources{part}": (date(2015, 9, 1),) for part in ("", "-agriculture", "-energy", "-metals")},
    "na-europe-clean-energy": (date(2019, 10, 18), date(2020, 4, 17), date(2021, 4, 16), date(2021, 10, 15)),
}
# The ESG indices' version 1 starts here. The years of EIRIS before it were added later, as version 0.
_SUSTAINALYTICS = date(2013, 3, 4)


def version_numbers(definition: Definition) -> dict[int, Version]:
    """In rising order. The number of a version that has been backdated gives the one that now covers its date."""
    found, starts = installation(), [each.effective or date.min for each in definition.versions]
    if found.is_own(definition.id):
        return dict(enumerate(definition.versions, start=1))
    # From the committee's first version on, the release's do not count.
    ours = min((each.effective or date.max for each in found.records.get(definition.id, ())), default=date.max)
    days = sorted([*starts, *(day for day in _BACKDATED.get(definition.id, ()) if day < ours)])
    first = 0 if definition.family == "esg" and _SUSTAINALYTICS in starts and ours > _SUSTAINALYTICS else 1
    return {number: definition.version_on(day) for number, day in enumerate(days, start=first)}

"""The country classification that serves a market with no `countries` dataset."""

# fmt: off
_DEVELOPED = {
    "North America": "CA US",
    "Europe": "AT BE CH DE DK ES FI FR GB IE IT LU NL NO PT SE",
    "Asia": "HK JP KR SG",
    "Pacific": "AU NZ",
    "Middle East and Africa": "IL",
}
# Frontier and standalone markets count as emerging, because the rules know only two kinds.
_EMERGING = {
    "Latin America": "AR BR CL CO MX PA PE",
    "Europe": "CZ GR HU PL RU TR",
    "Asia": "CN ID IN MY PH PK TH TW VN",
    "Middle East and Africa": "AE EG KW MA QA SA ZA",
}
# fmt: on

DEFAULT_COUNTRIES = {
    country: {"market": market, "region": region}
    for market, regions in (("developed", _DEVELOPED), ("emerging", _EMERGING))
    for region, countries in regions.items()
    for country in countries.split()
}
"""As the markets stood in November 2021, and the same on every date."""

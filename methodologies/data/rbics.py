"""Names of the RBICS codes that the S&P Thematic Indices Methodology (November 2021) lists."""

_POWER_REGIONS = {
    "6510104015": "Canada",
    "6510104020": "Latin America",
    "6510104515": "China",
    "6510104520": "Other Asia-Pacific",
    "6510105010": "Europe",
    "6510105015": "Middle East and Africa",
}
_SOURCES = {"10": "mixed alternative", "30": "biomass", "40": "geothermal", "45": "hydro", "50": "solar", "55": "wind"}
_US_SOURCES = dict(zip(("10", "20", "30", "35", "40", "45"), _SOURCES.values(), strict=True))

_NAMES = {
    "101025303010": "Waste-to-energy services",
    "401015201510": "Fuel cell equipment and technology",
    "401015201520": "Photovoltaic and solar cells and systems",
    "401015201530": "Wind energy equipment",
    "401015201535": "Hydroelectric generation equipment",
    "451010101510": "Biodiesel fuel",
    "451010101515": "Ethanol fuel",
    "451010101545": "Hydrogen fuel",
    "551020": "Semiconductor manufacturing",
    "551030": "Semiconductor equipment and services",
    "65101010": "Electric utilities",
    "65101030": "Multinational wholesale power",
    "65101035": "United States wholesale power",
    "65101040": "Americas wholesale power",
    "65101045": "Asia-Pacific wholesale power",
    "65101050": "Other international wholesale power",
    **{f"6510103510{end}": f"United States {source} wholesale power" for end, source in _US_SOURCES.items()},
    **{
        start + end: f"{region} {source} wholesale power"
        for start, region in _POWER_REGIONS.items()
        for end, source in _SOURCES.items()
    },
}


def rbics_name(code: str) -> str:
    """The name of the code or else of the narrowest named level above it; empty if the methodology names neither."""
    return next((_NAMES[code[:digits]] for digits in (12, 8, 6) if code[:digits] in _NAMES), "")

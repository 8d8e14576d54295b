"""The dataset: how much water each company draws, and how much of that comes from where water is scarce."""

from methodologies.extension import Column, Dataset, Kind, RowCheck

WATER_USE = Dataset(
    "water_use",
    "Water use",
    (
        Column("date", Kind.DATE),
        Column("company_id"),
        Column("drawn_m3", Kind.NUMBER, above=0),
        Column("stressed_m3", Kind.NUMBER, at_least=0),
    ),
    record=("date", "company_id"),
    checks=(RowCheck(lambda rows: rows["stressed_m3"] > rows["drawn_m3"], "stressed_m3 is more than drawn_m3"),),
    covers_all=True,
    late_after_days=400,
)

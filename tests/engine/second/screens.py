"""The conduct screens that several methodologies share."""

from datetime import date

RESEARCH_FROM = {
    "controversial_weapons_tailor_made": date(2012, 12, 31),
    "controversial_weapons_other": date(2012, 12, 31),
    "small_arms_civilian": date(2012, 12, 31),
    "small_arms_military": date(2015, 12, 31),
    "small_arms_key_components": date(2015, 12, 31),
    "small_arms_retail": date(2013, 12, 31),
    "military_weapons": date(2012, 12, 31),
    "military_related": date(2012, 12, 31),
    "thermal_coal_extraction": date(2015, 12, 31),
    "thermal_coal_power": date(2015, 12, 31),
    "oil_sands": date(2016, 12, 31),
    "tobacco_production": date(2012, 12, 31),
    "tobacco_related": date(2012, 12, 31),
    "tobacco_retail": date(2012, 12, 31),
}
STAKES_FROM, LIVE_DATA_FROM = date(2019, 1, 1), date(2020, 3, 31)

# By category: the share of revenue and the stake that exclude.
ANY, NEVER = 1e-9, 1000
WEAPONS_AND_TOBACCO = {
    "controversial_weapons_tailor_made": (ANY, 25),
    "tobacco_production": (ANY, 25),
    "tobacco_related": (10, 25),
    "tobacco_retail": (10, 25),
}
WITH_COAL = WEAPONS_AND_TOBACCO | {"thermal_coal_extraction": (5, NEVER), "thermal_coal_power": (5, NEVER)}


def activities(facts, company, day, backward=False):
    """The company's rows of involvement, or None if it is not covered."""
    record, records = facts.involvement.on(day, company), facts.involvement.of(company)
    backward = backward and day < LIVE_DATA_FROM
    covered = [row for row in records if row["category"] != "not_covered"]
    if backward and covered and covered[0]["date"] > day:
        record = covered[0]
    if record.get("category", "not_covered") == "not_covered":
        return None
    found = [record]
    for category, start in RESEARCH_FROM.items():
        if backward and day < start:
            first = next((row for row in covered if row["date"] >= start), {})
            if first.get("category") == category:
                found.append(first)
    return found


def involved(rows, limits, stakes=True):
    for row in rows:
        if row["category"] in limits:
            revenue, stake = limits[row["category"]]
            if row["revenue_pct"] >= revenue or (stakes and row["ownership_pct"] >= stake):
                return True
    return False


def designated_on(facts, name):
    """Each (day, company) on which a designation becomes true."""
    rows = (row for (_, each), own in facts.designations.rows.items() if each == name for row in own)
    return [(row["date"], row["company_id"]) for row in rows if row["value"] == "true"]


def barred(facts, company, effective, yearly):
    """After an MSA removal it misses the next reconstitution, and may return at the one after that."""
    for row in facts.designations.of(company, "msa_removed"):
        removed = row["date"]
        following = removed.year if removed < yearly(removed.year) else removed.year + 1
        if removed <= effective < yearly(following + 1):
            return True
    return False

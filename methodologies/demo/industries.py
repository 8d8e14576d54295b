"""The GICS sub-industries that demo companies work in."""

from dataclasses import dataclass

import numpy as np

GICS_CHANGE = np.datetime64("2023-03-18")


@dataclass(frozen=True)
class Industry:
    code: str
    trade: str
    frequency: float
    # tCO2e per US$ million of revenue, for a typical company.
    carbon: float
    # The code from March 2023, where it changed.
    successor: str | None = None


INDUSTRIES = (
    Industry("10101020", "Oilfield Services", 1, 300),
    Industry("10102010", "Petroleum", 1.5, 650),
    Industry("10102020", "Exploration", 2, 800),
    Industry("10102040", "Pipelines", 1, 700),
    Industry("10102050", "Coal", 0.5, 1600),
    Industry("15101030", "Crop Nutrients", 0.8, 1100),
    Industry("15101050", "Chemicals", 2, 550),
    Industry("15102010", "Cement", 0.8, 3200),
    Industry("15104020", "Mining", 1.5, 800),
    Industry("15104030", "Gold", 0.7, 600),
    Industry("15104050", "Steel", 1, 1900),
    Industry("15105020", "Paper", 0.7, 750),
    Industry("20101010", "Aerospace", 2, 45),
    Industry("20103010", "Engineering", 1.5, 70),
    Industry("20104010", "Electric Works", 2, 60),
    Industry("20105010", "Industries", 1, 150),
    Industry("20106020", "Machinery", 3, 55),
    Industry("20201050", "Environmental", 1, 600),
    Industry("20202020", "Advisory", 1.8, 10),
    Industry("20302010", "Airways", 0.8, 1100),
    Industry("20304010", "Railways", 0.8, 400),
    Industry("20304020", "Haulage", 0.7, 350, "20304030"),
    Industry("20305020", "Tollways", 0.6, 60),
    Industry("25101010", "Auto Parts", 1.3, 80),
    Industry("25102010", "Motors", 1, 35),
    Industry("25201030", "Homes", 1, 25),
    Industry("25202010", "Outdoor Goods", 0.7, 35),
    Industry("25203010", "Apparel", 1.3, 25),
    Industry("25301020", "Hotels", 1.3, 180),
    Industry("25301040", "Restaurants", 1.4, 65),
    Industry("25502020", "Online Stores", 0.9, 25, "25503030"),
    Industry("25503010", "Department Stores", 0.8, 45, "25503030"),
    Industry("25504010", "Outfitters", 1.8, 35),
    Industry("30101030", "Grocers", 2.2, 50),
    Industry("30201030", "Beverages", 1.2, 70),
    Industry("30202010", "Farms", 0.7, 300),
    Industry("30202030", "Foods", 2.2, 110),
    Industry("30203010", "Tobacco", 0.6, 35),
    Industry("30301010", "Home Care", 1, 60),
    Industry("30302010", "Cosmetics", 1, 25),
    Industry("35101010", "Medical", 3, 20),
    Industry("35102030", "Health Plans", 1.8, 5),
    Industry("35201010", "Biosciences", 2, 20),
    Industry("35202010", "Pharma", 2.8, 25),
    Industry("40101010", "Bank", 4, 4),
    Industry("40101015", "Savings Bank", 2, 4),
    Industry("40202010", "Credit", 1.2, 4),
    Industry("40203010", "Asset Management", 2.8, 3),
    Industry("40301020", "Life Assurance", 1.8, 3),
    Industry("40301040", "Insurance", 2, 3),
    Industry("45102010", "Digital Services", 1.5, 10),
    Industry("45102020", "Payments", 1.2, 8, "40201060"),
    Industry("45103010", "Software", 3, 8),
    Industry("45103020", "Systems", 1.2, 12),
    Industry("45201020", "Networks", 1.3, 15),
    Industry("45202030", "Devices", 1.8, 18),
    Industry("45301020", "Semiconductor", 3, 120),
    Industry("50101020", "Telecom", 2, 45),
    Industry("50202010", "Studios", 1.4, 12),
    Industry("50203010", "Interactive", 1.3, 15),
    Industry("55101010", "Power", 2.5, 2800),
    Industry("55103010", "Utilities", 1, 1700),
    Industry("55104010", "Water", 0.6, 300),
    Industry("55105020", "Renewables", 0.8, 60),
    Industry("60101020", "Logistics Trust", 1, 40, "60102510"),
    Industry("60101070", "Retail Trust", 1.2, 70, "60107010"),
    Industry("60101080", "Timberlands", 0.5, 120, "60108040"),
    Industry("60102030", "Land", 1.6, 60, "60201030"),
    # Only the companies added for the thematic indices have these.
    Industry("20106015", "Farm Machinery", 0, 60),
    Industry("20305010", "Airports", 0, 50),
    Industry("20305030", "Ports", 0, 180),
    Industry("55102010", "Gas", 0, 450),
    Industry("55105010", "Generation", 0, 3000),
)

# The largest US companies are fixed, so that the sector mix looks like a modern large-cap index.
US_LEADERS = (
    "45202030", "40101010", "45103020", "25502020", "50203010", "45301020",
    "35202010", "45102020", "25102010", "35101010", "50202010", "30301010",
)  # fmt: skip

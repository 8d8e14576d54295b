"""Data for the example extension on the small market, and the weights that follow from it."""

from indexapp.instance.home import SOURCE_ROOT

EXAMPLE = SOURCE_ROOT / "examples" / "water"
INDEX = "sp500-esg-water"
HEADER = "date,company_id,drawn_m3,stressed_m3\n"
# B is over the limit of 40%, C is at it, and the others but A have no row. A's second row is after the reference date.
WATER = HEADER + "2024-12-31,A,900,90\n2024-12-31,B,200,81\n2024-12-31,C,50,20\n2025-04-15,A,900,800\n"
# Without B, and F with its coal, software reaches only 65 of 100. So all of it is taken, beside the only bank.
WEIGHTS = {name: size / 88 for name, size in {"A": 40, "C": 9, "D": 6, "E": 10, "G": 23}.items()}

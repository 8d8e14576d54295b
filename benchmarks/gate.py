"""How many days the gate holds on a market, and why. Exits 1 if it holds more than 2% of any index's days.

Run it with ./scripts/bench gate FOLDER. It tries every catalogue index that the folder's data can back-test, and two
that hold the whole S&P 500. Each day is checked on the prices up to that day, as it would be live, with the default
limits and no finding marked as checked. Then single closes are made wrong, to show what the gate catches.
"""

import argparse
import os
import sys
from pathlib import Path

import django

from methodologies import Market

TARGET = 0.02


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    market = Market.from_folder(parser.parse_args().folder)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "indexapp.settings")
    django.setup()
    from benchmarks import gate_days

    if not (lives := list(gate_days.backtested(market))):
        sys.exit("No index can be back-tested on that market.")
    share = gate_days.largest_share_held(market, lives)
    print(f"Target: at most {TARGET:.0%} of each index's days.\n")
    gate_days.plant_faults(lives[0])
    return int(share > TARGET)


if __name__ == "__main__":
    sys.exit(main())

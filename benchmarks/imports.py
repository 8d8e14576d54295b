"""Times `import_data` on price files of two sizes, each in a fresh process and an empty database.

Run it as `.venv/bin/python benchmarks/imports.py [ROWS]`. Memory is the peak of the importing process; the times cover
storing the original, reading, checking, comparing and writing, and not Python's start.
"""

import io
import multiprocessing
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv, parquet

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

DAYS = 2500


def write_market(folder: Path, rows: int) -> None:
    random = np.random.default_rng(7)
    ids = [f"S{number:05d}" for number in range(rows // DAYS)]
    fixed = {"currency": "USD", "domicile": "US", "listing_country": "US", "exchange": "XNYS", "gics": "45103010"}
    securities = pd.DataFrame({**dict.fromkeys(("security_id", "company_id", "name", "ticker"), ids), **fixed})
    securities.to_csv(folder / "securities.csv", index=False)
    closes = 100 * np.exp(random.normal(0, 0.01, (DAYS, len(ids))).cumsum(axis=0))
    prices = pa.table(
        {
            "date": np.repeat(pd.bdate_range("2015-01-01", periods=DAYS).to_numpy("datetime64[D]"), len(ids)),
            "security_id": np.tile(ids, DAYS),
            "close": closes.ravel().round(2),
            "volume": random.integers(1_000, 50_000_000, closes.size),
        }
    )
    csv.write_csv(prices, folder / "prices.csv", csv.WriteOptions(quoting_style="none"))
    csv.write_csv(prices.rename_columns({"security_id": "ticker"}), folder / "prices-by-ticker.csv")
    parquet.write_table(prices, folder / "prices.parquet")


def run(*arguments: str, label: str = "") -> None:
    import django
    from django.core.management import call_command

    django.setup()
    wall, cpu = time.perf_counter(), time.process_time()
    call_command(*arguments, stdout=io.StringIO())
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    if label:
        peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
        print(f"{label:<45} {wall:6.1f} s {cpu:6.1f} s of CPU {int(peak) / 1024:6.0f} MB", flush=True)


def apart(*arguments: str, label: str = "") -> None:
    process = multiprocessing.get_context("spawn").Process(target=run, args=arguments, kwargs={"label": label})
    process.start()
    process.join()
    if process.exitcode:
        sys.exit(f"{' '.join(arguments)} failed.")


def main(most: int) -> None:
    from indexapp.instance.home import Home
    from indexapp.instance.postgres import embedded_database

    os.environ.pop("DATABASE_URL", None)
    os.environ.update(DJANGO_SETTINGS_MODULE="indexapp.settings", CELERY_BROKER_URL="memory://")
    for rows in (most // 10, most):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write_market(folder, rows)
            for name in ("prices.csv", "prices-by-ticker.csv", "prices.parquet"):
                home = folder / f"home-{name}"
                home.mkdir()
                os.environ["INDEXDESK_HOME"] = str(home)
                with embedded_database(Home(home)):
                    apart("migrate")
                    apart("import_data", str(folder / "securities.csv"), str(folder / name), label=f"{rows:,} {name}")
                    if name == "prices.csv":
                        apart("import_data", str(folder / name), label=f"{rows:,} {name}, all unchanged")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5_000_000)

"""Stores the records. Copy this folder into a checkout of release 0.1.0, and run `python -m tests.instance.corrected`.

Global Water is published for 2025-10-17 with 25 utilities and 25 equipment makers. One utility has a designated
listing, HOME, and a more liquid receipt, ADR, which that release prefers. U01 leaves the parent on 2025-10-24, which
that release follows, and rises by a tenth on 2025-10-28. A special rebalance awaits approval. The second of two VIX
snapshots has no near month, so that release takes the two after it.
"""

import os
import tempfile
from datetime import date

import django
import pandas as pd
from django.core.management import call_command
from django.db import connection

from indexapp.instance import backups
from indexapp.instance.home import Home
from indexapp.instance.postgres import embedded_database
from indexapp.instance.schema import migrate
from methodologies import Decisions, Market, catalogue_definition, event_on
from methodologies.demo import generate
from methodologies.evidence.archive import zipped
from methodologies.evidence.case import Case
from methodologies.evidence.pack import pack_files
from tests.engine.exposure import firms
from tests.engine.volatility import chains
from tests.instance.corrected import BACKUP, PACK

WATER = "global-water"


def water():
    def kind(gics, cluster):
        return {"gics": gics, "judged": {"water_exposure": 1, "water_cluster": cluster}}

    utility, maker = kind("55104010", "utilities"), kind("20106020", "equipment")
    home = [firms.Firm("HOME", 2000, 30, domicile="GB", listed_in="GB", **utility), firms.Firm("ADR", traded=31)]
    tables = firms.frames([*home, *firms.row("U", 24, **utility), *firms.row("E", 25, **maker)], "2025-03-03")
    lines, lists, prices = tables["securities"].assign(type="common"), tables["memberships"], tables["prices"]
    receipt = {"company_id": "HOME", "type": "adr", "underlying_id": "HOME", "domicile": "GB", "gics": "55104010"}
    lines.loc[lines["security_id"] == "ADR", list(receipt)] = list(receipt.values())
    lines["designated"] = lines["security_id"].map({"HOME": "true"})
    lists = lists[lists["security_id"] != "ADR"]
    prices.loc[(prices["security_id"] == "U01") & (prices["date"] >= "2025-10-28"), "close"] = 11.0
    later = lists[lists["security_id"] != "U01"].assign(date="2025-10-24")
    kept = {name: tables[name] for name in ("shares", "designations")}
    others = pd.DataFrame({"currency": catalogue_definition(WATER).currencies[1:], "per_usd": 2.0})
    kept["fx"] = tables["fx"][["date"]].merge(others, how="cross")
    return kept | {"securities": lines, "memberships": pd.concat([lists, later]), "prices": prices}


def tell():
    from indexapp.indices.backtests import request_backtest
    from indexapp.rebalances.services import deciding, preparing
    from indexapp.replay.services import request_pack
    from tests.committee import Committee
    from tests.instance.stored.story import _person, _run_jobs

    call_command("first_data", "--empty")
    desk = Committee(_person("analyst"), _person("approver"), _run_jobs)
    _person("auditor")
    desk.add(**{name: rows.to_csv(index=False) for name, rows in water().items()})
    request_pack(desk.analyst, desk.published(date(2025, 10, 17), WATER).run)
    request_backtest(desk.analyst, WATER, date(2025, 10, 1), date(2025, 10, 31))
    special = preparing.prepare_special(desk.analyst, WATER, date(2025, 10, 29), date(2025, 11, 14), "A new list")
    deciding.submit(desk.analyst, desk.settled(special))
    quotes = chains.snapshot() + chains.snapshot("2023-06-22T16:10:00-03:00", (chains.NEXT, "2023-09-13"))
    desk.add(**{name: rows.to_csv(index=False) for name, rows in chains.frames(quotes).items()})


def capped_pack():
    """Global Infrastructure on the demo, whose weights that release solves with BLAS."""
    index, tables = catalogue_definition("global-infrastructure"), generate(date(2026, 3, 31))
    nobody = pd.DataFrame(index=pd.Index([], dtype="str"))
    case = Case(index, event_on(index, date(2026, 3, 31)), nobody, Decisions(), {}, {}, None)
    lines = case.calculate(Market.from_frames(tables)).constituents
    securities = tables["securities"]
    ids = securities["security_id"][securities["company_id"].isin(lines["company_id"])]
    # Only the constituents' last months, to keep the file small.
    for name, rows in tables.items():
        rows = rows[rows["security_id"].isin(ids)] if "security_id" in rows else rows
        tables[name] = rows[rows["date"] >= "2025-11-20"] if name in ("prices", "fx") else rows
    needed = ("securities", "prices", "shares", "memberships", "fx", "designations")
    market = Market.from_frames({name: tables[name] for name in needed})
    result = case.calculate(market)
    return zipped(pack_files(case, market, result.lines, result.hash, "0.1.0"))


with tempfile.TemporaryDirectory() as folder:
    for name in [name for name in os.environ if name.startswith("INDEXDESK_") or name == "DATABASE_URL"]:
        del os.environ[name]
    os.environ.update(INDEXDESK_HOME=folder, CELERY_BROKER_URL="memory://", DJANGO_SETTINGS_MODULE="indexapp.settings")
    django.setup()
    with embedded_database(Home.from_environment()):
        migrate()
        tell()
        backups.dump_to(BACKUP)
        connection.close()
PACK.write_bytes(capped_pack())

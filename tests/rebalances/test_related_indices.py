"""Thematic indices that read another's published records: carbon z-scores, and removals."""

from datetime import date
from statistics import mean, stdev

import pandas as pd
import pytest

from indexapp.closes.calculation import calculate
from indexapp.controversies import rulings
from indexapp.controversies.cases import record_case
from indexapp.core.frames import unpack
from indexapp.marketdata.snapshots import current_imports
from indexapp.rebalances.inputs import standing_run_ids
from indexapp.rebalances.verdicts import verdicts_of
from methodologies import catalogue_definition
from methodologies.rules.measured import Measured
from methodologies.rules.screens.carbon import shown_z_scores
from tests.controversies.test_rulings import EVIDENCE, REASON, approve
from tests.engine.exposure.firms import frames, solar
from tests.engine.exposure.test_between_rebalances import TIMBER, move, timber


def load(desk, tables):
    desk.add(**{name: rows.to_csv(index=False) for name, rows in tables.items()})


def test_a_sibling_takes_the_z_scores_of_a_global_rebalance_that_kept_them_only_in_its_verdicts(
    empty_desk, monkeypatch
):
    ratios, day, put = [*range(50, 84), 400], date(2025, 10, 17), Measured.put
    load(empty_desk, frames([solar(f"C{ratio}", carbon=ratio) for ratio in ratios] + [solar("UNRATED")], "2025-08-01"))
    with monkeypatch.context() as released:
        released.setattr(Measured, "put", lambda self, name, *rest: name == "carbon" or put(self, name, *rest))
        whole = empty_desk.published(day, "global-clean-energy")
    assert "carbon" not in unpack(whole.run.measures)
    run = empty_desk.draft(day, "na-europe-clean-energy").run
    assert set(run.constituents().index) == {"UNRATED", *(f"C{ratio}" for ratio in ratios[:-1])}
    verdict = next(each["verdict"] for each in verdicts_of(run, "C400") if each["id"] == "carbon")
    z = (400 - mean(ratios[1:-1])) / stdev(ratios[1:-1])
    assert float(dict(verdict["figures"])["Z-score"]) == pytest.approx(z, abs=1e-4)


def test_a_z_score_that_is_shown_as_the_limit_keeps_its_verdict():
    shown = pd.DataFrame({"passed": [True, False], "figures": '[["Z-score", "3"]]'})
    assert (shown_z_scores(shown) > 3).tolist() == [False, True]


def test_a_company_that_a_ruling_took_out_of_global_timber_does_not_join_the_regional_index(empty_desk):
    firms = [timber(f"{domicile}{n}", domicile=domicile) for domicile in ("US", "SE") for n in range(8)]
    tables, day = frames(firms, last="2025-04-15"), date(2025, 3, 31)
    for name in ("SE0", "SE1"):
        move(tables, name, "2025-04-22", "CA")
    rates = frames(firms)["fx"]
    load(empty_desk, tables | {"fx": pd.concat(rates.assign(currency=each) for each in ("EUR", "CAD", "GBP"))})
    for index in ("global-timber", TIMBER):
        empty_desk.published(day, index)
    case = record_case(empty_desk.analyst, "SE0", "fraud", EVIDENCE)
    (ruling,) = rulings.propose(empty_desk.analyst, case, ["global-timber"], "remove", date(2025, 4, 17), REASON)
    approve(empty_desk, empty_desk.settled(ruling))
    load(empty_desk, {"prices": frames(firms, "2025-04-16", "2025-04-22")["prices"]})
    live = calculate(catalogue_definition(TIMBER), current_imports(), standing_run_ids(TIMBER), date(2025, 4, 22))
    assert {"SE0", "SE1"} & set(live.history.holdings(date(2025, 4, 22)).index) == {"SE1"}

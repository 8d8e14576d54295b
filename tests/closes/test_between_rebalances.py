"""What a live index publishes when a company moves its domicile, leaves the parent, or is one of two removed."""

from datetime import date

import pytest

from indexapp.core.frames import unpack
from indexapp.indices.models import Holdings
from tests.controversies.test_rulings import approve, proposed
from tests.engine.exposure.firms import frames
from tests.engine.exposure.test_between_rebalances import TIMBER, move, relist, timber


def test_a_live_index_follows_a_change_of_domicile_and_not_its_parents_deletion(empty_desk):
    firms = [*(timber(f"H{n}") for n in range(8)), *(timber(f"S{n}", domicile="SE") for n in range(8))]
    tables = frames(firms, "2025-05-01", "2025-10-08")
    move(tables, "H0", "2025-10-03", "IE")
    move(tables, "S0", "2025-10-03", "CA")
    relist(tables, "2025-10-02", without=["H1"])
    empty_desk.add(**{name: frame.to_csv(index=False) for name, frame in tables.items()})
    empty_desk.add(fx="date,currency,per_usd\n" + "".join(f"2025-09-30,{each},1\n" for each in ("EUR", "CAD", "GBP")))
    for index in ("global-timber", TIMBER):
        empty_desk.published(date(2025, 9, 30), index)
    held = unpack(Holdings.objects.get(index_id=TIMBER, date=date(2025, 10, 8), at="close").content)
    expected = dict.fromkeys(["S0", *(f"H{n}" for n in range(1, 8))], 1 / 8)
    assert held.set_index("security_id")["weight"].to_dict() == pytest.approx(expected)


def test_the_second_removal_of_a_day_counts_only_its_own_company(live):
    first = approve(live, proposed(live, "B")).rebalance
    second = approve(live, proposed(live, "C")).rebalance
    assert first.effective_date == second.effective_date
    for removal, company in ((first, "B"), (second, "C")):
        lines = unpack(removal.run.lines)
        assert lines["security_id"][lines["change"] == "deletion"].tolist() == [company]
        assert removal.run.summary["deletions"] == 1

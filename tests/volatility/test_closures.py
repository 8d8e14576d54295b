"""The VIX follows the committee's closures."""

from datetime import date

from indexapp.volatility import corrections
from indexapp.volatility.inputs import explanation
from indexapp.volatility.models import VixCorrection, VixValue
from tests.closes.test_closures import adopted
from tests.engine.volatility.chains import NEAR, NEXT, VIX, frames, snapshot


def test_a_closure_that_moves_the_roll_comes_as_a_correction_that_names_it(empty_desk):
    quotes = frames(snapshot("2023-07-04T12:00:00-03:00", (NEAR, NEXT, "2023-09-13"), calls={110: (3, 4)}))
    empty_desk.add(**{name: rows.to_csv(index=False) for name, rows in quotes.items()})
    adopted(empty_desk, date(2023, 7, 7), exchange="XLON")
    assert not VixCorrection.objects.exists()

    adopted(empty_desk, date(2023, 7, 7), exchange="BVMF")
    found = VixCorrection.objects.get()
    assert "B3 shut on 2023-07-07" in found.case.cause and "London" not in found.case.cause
    corrections.decide(empty_desk.approver, found, "Checked", restate=True)
    near = [explanation(VIX, value).terms["expiry"]["near"] for value in VixValue.objects.order_by("revision")]
    assert [str(each.date()) for each in near] == [NEAR, NEXT]

from datetime import date

import pandas as pd
import pytest

from methodologies import (
    CalculationError,
    Decisions,
    Exemption,
    backtest,
    event_on,
    rebalance,
    removal_event,
    required_removals,
    with_late_statuses,
)
from methodologies.cli.main import main
from tests.engine.b3.exchange import Exchange, Stock, held, names, stocks
from tests.engine.markets import excluded, weights

STATUS = "exceptional_status"


def market(effective="2025-06-20", **options):
    return Exchange("b3-inverse-risk", effective, *stocks(4), **options)


def test_the_status_excludes_from_its_date_until_twelve_months_after_it_is_lifted():
    sample = market().designate("2025-05-30", "S01", STATUS).designate("2025-06-02", "S02", STATUS)
    for company, lifted in {"S03": "2024-05-30", "S04": "2024-05-31"}.items():
        sample.designate("2023-01-02", company, STATUS).designate(lifted, company, STATUS, "false")
    result = sample.run(names(1, 4))
    assert held(result) == names(2, 3)
    assert result.reasons()["S04"].endswith("out until a reference date on or after 2025-05-31.")


def test_a_row_that_says_no_again_starts_no_wait():
    sample = market().designate("2025-01-02", "S01", STATUS, "false").designate("2022-01-03", "S02", STATUS)
    sample.designate("2023-01-02", "S02", STATUS, "false").designate("2025-01-02", "S02", STATUS, "false")
    assert excluded(sample.run()) == {}


@pytest.mark.parametrize(("effective", "is_in"), [("2018-12-21", True), ("2019-03-15", False)])
def test_the_rule_dates_from_january_2019(effective, is_in):
    assert ("S01" in held(market(effective).designate("2018-01-02", "S01", STATUS).run())) == is_in


def test_a_required_removal_is_listed_and_the_removal_event_carries_it_out():
    sample = Exchange("b3-inverse-risk", "2025-06-20", *stocks(3), Stock("PN", company="S01"))
    index, data = sample.definition, sample.designate("2025-06-03", "S01", STATUS).market()
    current = pd.DataFrame({"index_shares": [1.0, 1.0, 3.0]}, index=["S01", "S02", "S03"])
    assert required_removals(index, data, date(2025, 6, 2), current.index).empty
    found = required_removals(index, data, date(2025, 6, 3), current.index)
    assert found["reason"].to_dict() == {"S01": "Under exceptional trading status since 2025-06-03."}
    result = rebalance(index, data, removal_event(index, date(2025, 6, 5), date(2025, 6, 3)), current)
    assert weights(result) == pytest.approx({"S02": 0.25, "S03": 0.75})
    assert excluded(result)["S01"] == "exceptional-status"
    with pytest.raises(CalculationError, match="No removal"):
        rebalance(index, data, removal_event(index, date(2025, 6, 5), date(2025, 6, 2)), current)


def test_a_late_status_outside_the_universe_does_not_stop_a_rebalance():
    sample = market().designate("2025-06-10", "S01", STATUS).designate("2025-06-10", "S02", STATUS)
    sample.rows["memberships"] = [row for row in sample.rows["memberships"] if row["security_id"] != "S01"]
    index, data = sample.definition, sample.market()
    event = event_on(index, date(2025, 6, 20))
    decisions = with_late_statuses(index, data, event, Decisions())
    assert held(rebalance(index, data, event, decisions=decisions)) == names(3, 4)


def test_the_command_keeps_out_a_late_status(tmp_path, capsys):
    for name, frame in market().designate("2025-06-10", "S02", STATUS).frames().items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    main(["rebalance", "b3-inverse-risk", "--data", str(tmp_path), "--effective", "2025-06-20"])
    assert "S02,S02,out," in capsys.readouterr().out


def played(sample, first=date(2025, 3, 1), **options):
    test = backtest(sample.definition, sample.market(), first, sample.until, currencies=["BRL"], **options)
    return [(str(each.event.effective_date), each.event.kind, held(each)) for each in test.results]


def test_a_back_test_deletes_off_cycle_and_does_not_take_back_what_came_under_the_status_after_the_reference_date():
    # 2025-04-21 is a holiday.
    sample = market().designate("2025-04-21", "S01", STATUS).designate("2025-06-10", "S02", STATUS)
    assert played(sample) == [
        ("2025-03-21", "reconstitution", names(1, 2, 3, 4)),
        ("2025-04-22", "removal", names(2, 3, 4)),
        ("2025-06-10", "removal", names(3, 4)),
        ("2025-06-20", "reconstitution", names(3, 4)),
    ]


def test_a_back_test_removes_an_older_status_when_the_rule_begins():
    sample = market("2018-12-21", until="2019-02-01").designate("2018-01-02", "S01", STATUS)
    assert played(sample, date(2018, 12, 1))[1] == ("2019-01-18", "removal", names(2, 3, 4))


def test_a_standing_exception_keeps_a_security_through_the_status():
    decisions = Decisions(keep_in=[Exemption(security_id="S01", reason="Still liquid.")])
    found = played(market().designate("2025-04-22", "S01", STATUS), decisions=decisions)
    assert [(kind, members) for _, kind, members in found] == [("reconstitution", names(1, 2, 3, 4))] * 2

"""A removal that follows another with the same dates."""

from methodologies import Decisions, current_holdings
from methodologies.evidence.case import Case
from methodologies.evidence.pack import Pack, pack_files
from tests.engine.levels.desk import DAYS, Desk, basket, event, index


def test_it_deletes_only_its_own_company_and_restates_the_others_price_in_its_pack_too():
    market, first, second = (
        Desk().market(),
        basket(3, "AB", "removal", 1, removal_prices={"C": 7.0}),
        event(3, "removal", 1),
    )
    removals = [{"company_id": "C", "prices": {"C": 7}}, {"company_id": "B"}]
    decisions = Decisions(removals=[each | {"effective_date": DAYS[3]} for each in removals])
    case = Case(index(), second, current_holdings(index(), market, [basket(), first], second), decisions, {}, {}, None)
    result = case.calculate(market)
    assert list(result.lines.query("current and status == 'out'").index) == ["B"]
    assert result.removal_prices == {"C": 7}
    pack = Pack.of_files(pack_files(case, market, result.lines, result.hash, "0.0.1"))
    assert pack.verify().result.hash == result.hash

from indexapp.marketdata import services
from indexapp.marketdata.models import Import
from indexapp.marketdata.models.securities import SecondPriceBlock
from indexapp.marketdata.snapshots import current_imports, market_of, price_span

HEADER = "date,security_id,close\n"


def seen(imports=None):
    rows = market_of(imports or current_imports()).table("second_prices", required=False)
    assert list(rows) == ["date", "security_id", "close", "source", "row"]
    return sorted((str(day.date()), *rest) for day, *rest in rows.itertuples(index=False))


def test_they_are_stored_by_month_and_follow_corrections_and_withdrawals(empty_desk, analyst):
    empty_desk.add(prices=HEADER + "2025-01-31,A,1\n")
    assert seen() == []
    empty_desk.add(second_prices=HEADER + "2025-01-31,A,10\n2025-02-03,A,11\n2025-02-03,B,20\n")
    first = current_imports()[-1]
    old = f"second_prices.csv of import {first}"
    before = [("2025-01-31", "A", 10, old, 2), ("2025-02-03", "A", 11, old, 3), ("2025-02-03", "B", 20, old, 4)]
    assert seen() == before and SecondPriceBlock.objects.count() == 2
    empty_desk.add(second_prices=HEADER + "2025-02-03,A,12\n2025-02-03,B,20\n2025-03-03,C,5\n")
    new = f"second_prices.csv of import {current_imports()[-1]}"
    assert seen() == [before[0], ("2025-02-03", "A", 12, new, 2), before[2], ("2025-03-03", "C", 5, new, 4)]
    assert seen(current_imports()[:-1]) == before
    services.withdraw(analyst, Import.objects.get(pk=first), "Wrong vendor")
    assert [row[1:4] for row in seen()] == [("A", 12, new), ("B", 20, new), ("C", 5, new)]
    assert market_of(current_imports()).prices.close.tolist() == [[1]] and str(price_span()[1]) == "2025-01-31"


def test_they_change_no_result(desk):
    rebalance = desk.draft()
    before = rebalance.run.result_hash
    desk.add(second_prices=HEADER + "2025-03-31,A,999\n")
    run = desk.recalculated(rebalance).run
    assert run.import_ids == current_imports() and run.result_hash == before

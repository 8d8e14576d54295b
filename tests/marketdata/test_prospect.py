import pytest

from indexapp.marketdata.comparing import compare
from indexapp.marketdata.prospect import market_after, news_in
from indexapp.marketdata.signals import imported
from indexapp.marketdata.snapshots import current_imports, market_of
from methodologies.data import DATASETS, read_dataset

CLOSES = "date,security_id,close\n"
STORED = CLOSES + "2025-01-31,A,1\n2025-02-03,A,2\n2025-02-04,A,3\n2025-03-03,A,4\n2025-05-02,A,5\n"
NEWS = CLOSES + "2024-12-02,A,9\n2025-02-03,A,7\n2025-02-04,A,3\n2025-04-01,B,8\n"


def contents(market, names):
    tables = {name: market.prices.rows() if name == "prices" else market.table(name) for name in names}
    return {
        name: sorted(rows[DATASETS[name].names].astype(str).fillna("").to_numpy().tolist())
        for name, rows in tables.items()
    }


@pytest.mark.parametrize("has_data", [True, False])
def test_it_is_the_market_that_the_import_then_leaves_and_the_stored_one_is_untouched(
    empty_desk, monkeypatch, has_data
):
    monkeypatch.setattr(imported, "send", lambda sender, data_import: None)
    actions = "ex_date,security_id,type,amount\n2025-02-03,A,dividend,1\n"
    stored = {"prices": STORED, "second_prices": STORED, "corporate_actions": actions + "2025-02-03,A,dividend,2\n"}
    upload = {"prices": NEWS, "second_prices": NEWS, "corporate_actions": actions}
    empty_desk.add(fx="date,currency,per_usd\n2025-02-03,EUR,0.9\n", **(stored if has_data else {}))
    kept, names = market_of(current_imports()), ["fx", *upload]
    before = contents(kept, filter(kept.has, names))
    found = compare([read_dataset(f"{name}.csv", text.encode()) for name, text in upload.items()])
    prospect = contents(market_after(current_imports(), news_in(found)), names)
    assert market_of(current_imports()) is kept and contents(kept, before) == before
    empty_desk.add(**upload)
    assert prospect == contents(market_of(current_imports()), names)
    assert [float(row[2]) for row in prospect["prices"]] == ([9, 1, 7, 3, 4, 8, 5] if has_data else [9, 7, 3, 8])

from datetime import date

import pandas as pd
import pytest
from django.db import IntegrityError, connection, transaction

from indexapp.marketdata.models import BLOCKS, FACTS, DatasetBlock, Import
from indexapp.marketdata.models.companies import EsgScore
from indexapp.marketdata.snapshots import current_imports, market_of
from methodologies.data import DATASETS, read_dataset

AWKWARD = {
    "securities": "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,"
    "gics,cusip,designated\n"
    'NA,007,"Ação, ""the"" \\N",NULL,NOK,NO,NO,XOSL,45,037833100,true\n\\.,8,=1+1,t,USD,US,US,XNYS,4510,,\n',
    "prices": "date,security_id,close,volume\n2025-01-31,NA,0.30000000000000004,\n2025-02-03,NA,1e-7,5\n",
    "shares": "date,security_id,shares,iwf,announced\n2025-01-02,NA,123456789012345.67,0.1234567890123456,2024-12-20\n",
    "esg_scores": "date,company_id,score,provider\n2025-01-02,007,,\n2025-01-02,007,33.333333333333336,S&P Global\n",
    "rbics": "date,company_id,code,revenue_pct,focus\n2025-01-02,007,001015101010,60,false\n",
    "option_quotes": "time,expiry,strike,type,bid,ask\n2025-01-02T10:30:00-03:00,2025-02-12,100,put,,2\n",
}


def stored(name, imports=None):
    return market_of(imports or list(Import.objects.values_list("pk", flat=True))).table(name)


def test_a_model_has_exactly_the_columns_of_its_dataset():
    assert FACTS.keys() | BLOCKS.keys() <= DATASETS.keys()
    for name, model in FACTS.items():
        assert {field.name for field in model._meta.fields} - {"id", "file", "row"} == set(DATASETS[name].names)


@pytest.mark.parametrize("name", AWKWARD)
def test_rows_come_back_with_the_same_types_and_digits(empty_desk, name):
    empty_desk.add(**{name: AWKWARD[name]})
    expected = read_dataset(f"{name}.csv", AWKWARD[name].encode()).rows
    pd.testing.assert_frame_equal(
        stored(name).drop(columns="source"), expected.drop(columns="source"), check_exact=True
    )


def test_a_fact_names_its_import_file_and_row(empty_desk):
    empty_desk.add(esg_scores="date,company_id,score\n2025-01-02,A,10\n\n2025-01-02,B,20\n")
    fact = EsgScore.objects.get(company_id="B")
    assert (fact.file.data_import, fact.file.name, fact.row) == (Import.objects.get(), "esg_scores.csv", 4)


def test_a_later_import_corrects_a_price_and_the_earlier_view_keeps_the_old_one(empty_desk):
    empty_desk.add(prices="date,security_id,close\n2025-01-02,A,10\n2025-01-03,A,11\n")
    before = current_imports()
    empty_desk.add(prices="date,security_id,close\n2025-01-03,A,12\n")
    assert list(stored("prices").sort_values("date")["close"]) == [10, 12]
    assert list(stored("prices", before)["close"]) == [10, 11]


def test_a_later_import_replaces_a_record_whole(empty_desk):
    header = "date,company_id,category,revenue_pct\n"
    empty_desk.add(involvement=header + "2025-01-02,A,oil_sands,9\n2025-01-02,A,tobacco_retail,9\n2025-01-02,B,none,\n")
    empty_desk.add(involvement=header + "2025-01-02,A,oil_sands,1\n")
    rows = stored("involvement")
    assert sorted(zip(rows["company_id"], rows["category"], strict=True)) == [("A", "oil_sands"), ("B", "none")]


@pytest.mark.parametrize("statement", ["UPDATE marketdata_esgscore SET score = 1", "DELETE FROM marketdata_priceblock"])
def test_the_database_refuses_to_change_a_fact(desk, statement):
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_every_fact_table_has_that_guard(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = 'append_only'")
        guarded = {name for (name,) in cursor.fetchall()}
    assert {model._meta.db_table for model in (*FACTS.values(), *BLOCKS.values(), DatasetBlock)} <= guarded


def test_a_worker_that_has_read_one_state_of_the_data_reads_every_other_rightly(empty_desk):
    def seen(imports):
        market = market_of(imports)
        cells = market.prices.last_cells(market.prices.ids.get_indexer(["A"]), date(2025, 1, 31))
        scores = market.table("esg_scores")
        return market.prices.rows()["close"].tolist(), market.prices.cite(cells), scores["score"].tolist()

    prices, scores = "date,security_id,close\n", "date,company_id,score\n"
    empty_desk.add(prices=prices + "2025-01-31,A,10\n2025-02-03,A,11\n", esg_scores=scores + "2025-01-02,A,1\n")
    (first,) = current_imports()
    assert seen([first]) == ([10, 11], [f"prices.csv of import {first}, row 2"], [1])
    empty_desk.add(
        prices=prices + "2025-02-03,A,12\n2025-02-03,B,20\n2025-01-31,A,10\n",
        esg_scores=scores + "2025-01-02,A,1\n2025-01-02,B,2\n",
    )
    empty_desk.add(esg_scores=scores + "2025-01-02,A,3\n")
    _, second, third = current_imports()
    assert seen([first, second]) == ([10, 12, 20], [f"prices.csv of import {first}, row 2"], [1, 2])
    assert seen([first, second, third])[2] == [2, 3]
    # Without the first import, the rows that the second only repeated are its own.
    assert seen([second]) == ([10, 12, 20], [f"prices.csv of import {second}, row 4"], [1, 2])
    assert seen([first])[::2] == ([10, 11], [1]) and market_of([first]).prices.ids.tolist() == ["A"]


def test_a_month_that_only_one_import_had_goes_with_it(empty_desk):
    empty_desk.add(prices="date,security_id,close\n2025-01-31,A,10\n2025-03-03,A,12\n")
    empty_desk.add(prices="date,security_id,close\n2025-02-03,A,11\n")
    assert market_of(current_imports()).prices.close.tolist() == [[10], [11], [12]]
    assert market_of(current_imports()[:1]).prices.close.tolist() == [[10], [12]]

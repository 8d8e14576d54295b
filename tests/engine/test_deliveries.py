from methodologies.data.files import read_dataset
from methodologies.data.records import cite, superseding


def combined(name, header, *deliveries):
    tables = [read_dataset(f"{name}-{i}.csv", f"{header}\n{rows}".encode()) for i, rows in enumerate(deliveries, 1)]
    return list(cite(superseding(tables[0].dataset, [table.rows for table in tables])))


def test_a_later_delivery_replaces_the_rows_it_repeats_and_no_others():
    first, second = "2025-01-02,A,10\n2025-01-03,A,11", "2025-01-03,A,12"
    assert combined("prices", "date,security_id,close", first, second) == ["prices-1.csv, row 2", "prices-2.csv, row 2"]


def test_a_list_is_replaced_whole():
    first, second = "2025-01-02,u,A\n2025-01-02,u,B\n2025-01-02,v,B", "2025-01-02,u,A"
    rows = combined("memberships", "date,universe,security_id", first, second)
    assert rows == ["memberships-1.csv, row 4", "memberships-2.csv, row 2"]


def test_an_undated_security_is_replaced():
    header = "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics"
    row = "A,A,{},A,USD,US,US,XNYS,45"
    assert combined("securities", header, row.format("Old"), row.format("New")) == ["securities-2.csv, row 2"]


def test_a_dividend_delivered_twice_is_paid_once():
    row = "2025-01-02,A,dividend,1"
    rows = combined("corporate_actions", "ex_date,security_id,type,amount", row, row)
    assert rows == ["corporate_actions-2.csv, row 2"]

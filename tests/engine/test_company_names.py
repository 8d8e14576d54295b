import pandas as pd
import pytest

from methodologies.data.delivery.company_names import CompanyNames
from methodologies.data.delivery.master import Master

LINES = {
    "ORB": ("orbit", "Orbit Motor Co"),
    "ORBIT": ("cases", "Casework Industries Inc"),
    "LUMA": ("luma", "Luma Inc Class A"),
    "LUMC": ("luma", "Luma Inc Class C"),
    "TWN": ("twin-uk", "Twin plc"),
    "TWL": ("twin-au", "Twin Ltd"),
}


@pytest.mark.parametrize(
    ("written", "company", "suggested"),
    [
        ("orbit motor company", "orbit", ""),
        ("ORBIT", "cases", ""),
        ("Orbit", "", "ORBIT"),
        ("Luma", "luma", ""),
        ("Twin", "", "TWL"),
        ("Twin PLC", "twin-uk", ""),
        ("Casework", "", "ORBIT"),
        ("Nobody", "", ""),
    ],
)
def test_a_name_finds_a_company_only_where_it_can_mean_no_other(written, company, suggested):
    master = Master({})
    usual = {"date": pd.NaT, "isin": "", "cusip": "", "sedol": "", "listing_country": "US", "exchange": "XNYS"}
    for ticker, (company_id, name) in LINES.items():
        line = {"security_id": f"{ticker}-1", "ticker": ticker, "company_id": company_id, "name": name}
        master.put(usual | line | {"currency": "USD", "domicile": "US", "type": "common"})
    found = CompanyNames(master).find(written, master.find({"identifier": written}, None))
    assert (found.security_id and master.company_of(found.security_id, None)) == company
    assert found.rival.removesuffix("-1") == suggested

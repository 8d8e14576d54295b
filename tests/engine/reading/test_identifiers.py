import pytest

from methodologies.data.identifiers import listing_of, ticker_key


@pytest.mark.parametrize(
    ("identifier", "expected"),
    [
        ("WXY.L", ("WXY", "GB", "XLON")),
        ("BT-A.L", ("BT-A", "GB", "XLON")),
        ("RCI-B.TO", ("RCI-B", "CA", "XTSE")),
        ("NOVO-B.CO", ("NOVO-B", "DK", "XCSE")),
        ("0700.hk", ("0700", "HK", "XHKG")),
        ("600519.SS", ("600519", "CN", "XSHG")),
        ("WXY GY", ("WXY", "DE", "XETR")),
        ("WXY  GR  Equity", ("WXY", "DE", "")),
        ("BRK/B US EQUITY", ("BRK/B", "US", "")),
        ("WXY UW", ("WXY", "US", "XNAS")),
        ("600519 CH Equity", ("600519", "CN", "")),
        ("BRKb.N", ("BRKb", "US", "XNYS")),
        ("WXYZ.OQ^K20", ("WXYZ", "US", "XNAS")),
        ("WXYZ.K", ("WXYZ", "US", "")),
        ("WXY ZZ Equity", ("WXY", "??", "")),
        ("Ticker: WXY Equity", ("WXY", "", "")),
        *((each, (each, "", "")) for each in ("BRK.B", "NOVO B", "REI.UN", "WX.K", "BP.", "NA", "L")),
    ],
)
def test_an_identifier_gives_its_ticker_and_market(identifier, expected):
    assert listing_of(identifier) == expected
    assert ticker_key(ticker_key(identifier)) == ticker_key(identifier)


def test_spellings_share_a_key_only_within_a_market():
    assert ticker_key("BT-A.L") == ticker_key("BT/A LN Equity") == "BTA (GB)"
    others = ("WXY", "WXY.L", "WXYL", "WXY.SA", "WXY GY", "WXY US", "WXY ZZ Equity", "000001.SS", "000001.SZ")
    assert len(set(map(ticker_key, others))) == len(others)

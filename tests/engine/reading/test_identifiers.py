import pytest

from methodologies.data.identifiers import listing_of, ticker_key, whole_cusips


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


# Published CUSIPs: Apple 037833100, Microsoft 594918104, Alphabet 02079K305, Abbott 002824100, Oracle 68389X105.
@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (["37833100", "594918104", "2824100", ""], ["037833100", "594918104", "002824100", ""]),
        (["03783310", "59491810", "02079k30"], ["037833100", "594918104", "02079K305"]),
        (["3783310", "68389X10"], ["037833100", "68389X105"]),
        (["37833100"], ["037833100"]),
        (["59491810"], ["594918104"]),
        (["5.55E+105", "RELIANCE"], ["5.55E+105", "RELIANCE"]),
    ],
)
def test_a_short_cusip_gets_back_what_it_lost(column, expected):
    assert whole_cusips(column) == expected


def test_eight_characters_are_not_padded_even_where_the_check_digit_would_agree():
    # 012345310 is valid: 0+2+2+6+4+1+3+2 is 20.
    assert whole_cusips(["12345310"])[0][:8] == "12345310"
    assert whole_cusips(["37833100", "68389X10"])[0][:8] == "37833100"

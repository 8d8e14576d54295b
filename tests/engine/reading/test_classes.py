"""Share classes, preferreds and receipts are proposed as one company, and strangers are not."""

import pytest

from methodologies.data.identifiers.classes import company_keys, kinship, type_of
from methodologies.data.reading.names import exchange_code
from tests.engine.reading.downloads import Read, ishares

MARKETS = {
    "US": ("NASDAQ", "USD"),
    "DE": ("Xetra", "EUR"),
    "KR": ("Korea Exchange (Stock Market)", "KRW"),
    "CN": ("Shanghai Stock Exchange", "CNY"),
    "HK": ("Hong Kong Exchanges And Clearing Ltd", "HKD"),
    "BR": ("XBSP", "BRL"),
    "GB": ("London Stock Exchange", "USD"),
    "TH": ("Stock Exchange Of Thailand", "THB"),
    "SE": ("Nasdaq Omx Nordic", "SEK"),
}


def holdings(*lines, options=()):
    """Each line is `TICKER|NAME|DOMICILE`, and perhaps `|MARKET|ISIN`."""
    rows = []
    for line in lines:
        ticker, name, domicile, market, isin = [*line.split("|"), "", ""][:5]
        rows.append((ticker, name, "Industrials", 5, domicile, *MARKETS[market or domicile], isin or "-"))
    return Read({"ivv.csv": ishares(*rows)}, *options)


def described(line):
    ticker, name, domicile, market, isin = [*line.split("|"), "", ""][:5]
    exchange, currency = MARKETS[market or domicile]
    row = {"ticker": ticker, "name": name, "isin": isin, "cusip": "", "gics": "20", "currency": currency}
    row |= {"domicile": domicile, "listing_country": market or domicile, "exchange": exchange_code(exchange)}
    return row | {"type": type_of(row)}


def are_kin(one, other):
    return bool(set(company_keys(one)) & set(company_keys(other))) and bool(kinship(one, other))


@pytest.mark.parametrize(
    ("first", "second", "types"),
    [
        ("WLM|WELMAR INC CLASS A|US", "ZZK|Welmar Inc. Cl C|US", "common common"),
        ("WLM|WELMAR CORP|US", "WLMA|WELMAR CORP|US", "common common"),
        ("WLM|WELMAR BANCORP|US", "WLM-PA|WELMAR BANCORP|US", "common preferred"),
        ("WLM A|WELMAR A|SE", "WLM B|WELMAR CLASS B|SE", "common common"),
        ("WLM|WELMAR AG|DE", "XY3|WELMAR & KGAA PREF AG|DE", "common preferred"),
        ("WMW|WMW AG|DE", "WMW3|WELMARER MOTOREN WERKE PREF AG|DE", "common preferred"),
        ("WLM|WELMAR CORP|US", "WLM.PR.C|WELMAR CORP 7.25% PFD SER C|US", "common preferred"),
        ("WLM|Welmar AG St|DE", "WLM3|Welmar AG Vz.|DE", "common preferred"),
        ("071230|HANSOL MOTOR|KR", "071237|HANSOL MOTOR S2 PREF|KR", "common preferred"),
        ("071230|한솔자동차|KR", "071235|한솔자동차우|KR", "common preferred"),
        ("WLMR3|WELBRAS|BR", "WLMR4|WELMAR BRASILEIRA PN|BR", "common preferred"),
        ("WLMR3|WELMAR SA|BR", "WLMR11|WELMAR UNITS SA|BR", "common unit"),
        ("WLMR4|WELMAR PREF SA|BR", "WLM|WELMAR ADR REPTG TWO PREF SA|BR|US", "preferred adr"),
        ("WLM|WELMAR INC|US", "WLMR34|WELMAR BDR INC|US|BR", "common bdr"),
        ("071230|HANSOL ELECTRONICS LTD|KR", "HNSL|HANSOL ELECTR GDR REG|KR|GB", "common gdr"),
        ("WLM|WELMAR PCL|TH", "WLM.R|WELMAR NON-VOTING DR PCL|TH", "common common"),
        ("601234|WEIMA POWER CO LTD-A|CN", "2345|WEIMA POWER CORP CLASS H|CN|HK", "china_a china_h"),
        ("601234|WEIMA POWER LTD A|CN", "900934|WEIMA POWER LTD B|CN", "china_a china_b"),
        (
            "601234|WEIMA PACIFIC INSURANCE (GROUP) LT|CN",
            "2345|WEIMA PACIFIC INSURANCE GROUP H|CN|HK",
            "china_a china_h",
        ),
        ("ABC|ALPHABET ONE|US||US02079K3059", "XYZ|ALPHABET OTHER|US||US02079K1079", "common common"),
    ],
)
def test_lines_of_one_company_are_proposed_as_one_in_either_order(first, second, types):
    one, other = described(first), described(second)
    assert f"{one['type']} {other['type']}" == types
    assert are_kin(one, other) and are_kin(other, one)


def test_holdings_give_types_and_companies_and_say_so():
    read = holdings(
        *("9|WEIMA INSURANCE (GROUP) CO OF CH|CN|HK", "601|WEIMA INSURANCE GROUP OF CHINA|CN"),
        *("WLM3|WELMAR PREF AG|DE", "WLM|WELMAR AG|DE", "WLMY|WELMAR ADR REPTG AG|DE|US"),
    )
    assert read.rows("securities", "security_id", "company_id", "type") == [
        ("601", "9", "china_a"),
        ("9", "9", "china_h"),
        ("WLM", "WLM3", "common"),
        ("WLM3", "WLM3", "preferred"),
        ("WLMY", "WLM3", "adr"),
    ]
    assert "one company: 601 with 9, WLM with WLM3 and WLMY with WLM3" in read.warnings
    assert "read as ADRs: WLMY" in read.warnings


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("WLM|WELMAR NV|DE", "WLMO|WELMAR HOLDING NV|DE"),
        ("FWB|FIRST WELMAR BANCORP|US", "NLC|FIRST WELMAR BANCORP|US"),
        ("WLM|WELMAR INC|US", "WLM3|WELMAR PREF AG|DE"),
        ("WLM|WELMAR INC CLASS A|US", "ZZK|WELMAR CORP CLASS B|US"),
        ("071230|HANSOL ELECTRONICS LTD|KR", "088880|HANSOL ELECTRO MECHANICS LTD|KR"),
        ("601234|WEIMA POWER LTD A|CN", "2345|WEIMA POWER INTERNATIONAL LTD H|CN|HK"),
        ("ABC|WELMAR INC|US||US02079K3059", "XYZ|OTTERBY INC|US||US02079K1079"),
        ("WLA|WELMAR INC|US", "WLB|WELMAR CORP|US"),
        ("WLA|WELMAR BANK|US", "WLB|WELMAR BANKSHARES CLASS A|US"),
        ("COA|COMPANY A|US", "COB|COMPANY B|US"),
        ("WLMR3|WELMAR|BR", "WLMX4|WELMAR|BR"),
        ("PFB|PREFERRED BANK|US", "UNT|UNIT CORP|US"),
    ],
)
def test_like_names_and_a_shared_prefix_do_not_make_one_company(first, second):
    assert not are_kin(described(first), described(second))


def test_a_word_at_the_start_of_a_name_is_no_type():
    read = holdings("PFB|PREFERRED BANK|US", "UNT|UNIT CORP|US", "ADS|ADS-TEC ENERGY PLC|US")
    assert set(read.rows("securities", "type")) == {("common",)}


def test_a_proposal_can_be_refused_and_another_given():
    lines = ("OTB|OTTERBY INC|US", "WLM|WELMAR INC CLASS A|US", "WLMB|WELMAR INC CLASS B|US")

    def companies(*options):
        return [company for _, company in holdings(*lines, options=options).rows("securities", "ticker", "company_id")]

    assert holdings(*lines).outcomes[0].reading.asked["company.WLMB"][1] == "WLM"
    assert companies() == ["OTB", "WLM", "WLM"]
    assert companies("company.WLMB=own") == companies("company=own") == ["OTB", "WLM", "WLMB"]
    assert companies("company.OTB=WLMB") == ["WLM"] * 3
    assert "the company of OTB is given as 'NONE'" in holdings(*lines, options=["company.OTB=NONE"]).refusal

import io

import openpyxl
import pytest
from pytest import approx

from methodologies import Market
from methodologies.data.layouts import layout_of
from methodologies.data.readers import read_sheet
from methodologies.data.reading.state import Reading
from tests.engine.reading.downloads import SECURITIES, Read, workbook
from tests.engine.reading.funds import FUNDS, HARBOR, KNOWN, MOEWE

ANSWERS = ("fund*:universe=u", "fund*:shares=held")
LIST = [("2023-03-17", "H1"), ("2023-03-17", "M1")]
ISHARES = "Ticker,Name,Asset Class,Market Value,Weight (%),Shares,Price,Location,Exchange,Market Currency\n"
ALPHA = "ALP,ALPHA INC,Equity,600,60,60,10,United States,NASDAQ,USD\n"
BETA = "BET,BETA INC,Equity,400,40,20,20,United States,NASDAQ,USD\n"


def read(content, *options, known=None, name="fund.csv"):
    return Read({name: content} | ({"securities.csv": known} if known else {}), *ANSWERS, *options)


def dated(content, *options, known=None):
    return read(content, "fund.csv:date=2023-03-17", *options, known=known)


def parts(content, **answers):
    """What the layout alone makes of a file: each part's columns."""
    reading = Reading("fund.csv", {"universe": "u", "shares": "held", **answers})
    sheet = read_sheet(reading, content)
    return [each.raw.fillna(0).to_dict("list") for each in layout_of(sheet).read(sheet, reading)]


@pytest.mark.parametrize("key", FUNDS)
def test_each_managers_file_gives_the_list_of_known_securities(key):
    fund, outcome = FUNDS[key], read(FUNDS[key].text(), known=KNOWN)
    assert outcome.rows("memberships", "date", "security_id") == LIST
    assert fund.layout in [each.layout for each in outcome.outcomes]
    if fund.has_shares:
        assert outcome.rows("shares", "security_id", "shares") == [("H1", 12_500), ("M1", 4_200)]
    known = outcome.rows("securities", "ticker", "currency", "listing_country", "gics")
    assert [(*row[:3], row[3][:2]) for row in known] == [("HBRO", "USD", "US", "45"), ("MWE", "EUR", "DE", "25")]
    assert "cut short" not in outcome.warnings and "differs" not in outcome.warnings


def in_workbook(fund):
    """With numbers as numbers, as a spreadsheet that has understood them saves them."""

    def cell(text):
        return float(text) if text.replace(".", "", 1).isdigit() else text or None

    return workbook([[cell(text) for text in row] for row in fund.rows("2023-03-17", ("", "."))])


SAVED = {
    "semicolons": lambda fund: fund.text(";", "17.03.2023", ".,", padded=True).encode("cp1252", "replace"),
    "tabs": lambda fund: fund.text("\t", "3/17/2023", ("", "."), padded=True).encode("utf-16"),
    "workbook": in_workbook,
}


@pytest.mark.parametrize("key", FUNDS)
def test_each_layout_survives_being_saved_again(key):
    fund = FUNDS[key]
    first = parts(fund.text().encode())
    for form, save in SAVED.items():
        if (key, form) == ("ishares-japan", "semicolons"):
            again = parts(fund.text(";", "2023/3/17", ".,").encode("gb18030"), encoding="gb18030")
        else:
            again = parts(save(fund))
        assert again == first, form


@pytest.mark.parametrize("key", [key for key in FUNDS if key.startswith("ishares")])
def test_ishares_files_describe_new_securities_in_every_language(key):
    columns = ("ticker", "currency", "domicile", "listing_country", "exchange", "gics")
    assert read(FUNDS[key].text()).rows("securities", *columns) == [
        ("HBRO", "USD", "US", "US", "XNYS", "45"),
        ("MWE", "EUR", "DE", "DE", "XETR", "25"),
    ]


def test_a_folder_knows_a_holdings_file_on_sight(tmp_path):
    (tmp_path / "securities.csv").write_text(KNOWN, "utf-8")
    (tmp_path / "download.csv").write_text(FUNDS["vanguard-us"].text(), "utf-8")
    (tmp_path / "options.yaml").write_text('"*": {universe: u, shares: held}')
    market = Market.from_folder(tmp_path)
    assert sorted(market.table("memberships")["security_id"]) == ["H1", "M1"]
    assert "(Fixed income, as of 03/17/2023) is not read" in "\n".join(market.warnings)


def test_a_new_security_with_only_an_isin_goes_by_it():
    outcome = read(FUNDS["amundi-french"].text().replace("Allemagne", "Chine").replace("EUR", "HKD"))
    assert outcome.rows("securities", "ticker", "currency", "domicile", "listing_country") == [
        (MOEWE, "HKD", "CN", "HK"),
        (HARBOR, "USD", "US", "US"),
    ]
    assert "no ticker for the new" in outcome.warnings and "no share counts" in outcome.warnings


def test_an_isin_does_not_bring_in_again_a_security_known_by_its_ticker():
    content, known = FUNDS["amundi-english"].text(), KNOWN.replace(HARBOR, "")
    assert f"{HARBOR} (HARBOR ROBOTICS INC) as H1" in read(content, known=known).refusal
    assert read(content, "by_name=same", known=known).rows("memberships", "date", "security_id") == LIST
    assert (HARBOR,) in read(content, "by_name=new", known=known).rows("memberships", "security_id")


def test_a_ticker_does_not_bring_in_again_a_security_known_by_its_isin():
    files = {"fund-1.csv": FUNDS["amundi-english"].text(day="16/03/2023"), "fund-2.csv": FUNDS["ishares-uk"].text()}
    assert f"HBRO (HARBOR ROBOTICS INC) as {HARBOR}" in Read(files, *ANSWERS).refusal
    outcome = Read(files, *ANSWERS, "by_name=same")
    assert outcome.rows("shares", "security_id", "shares") == [(MOEWE, 4_200), (HARBOR, 12_500)]
    assert (HARBOR, "HBRO") in outcome.rows("securities", "security_id", "ticker")


def test_only_what_a_new_security_lacks_is_asked():
    content, known = FUNDS["invesco-new"].text(), KNOWN.replace("HBRO", "OTHER").replace(HARBOR, "")
    refusal = read(content, known=known).refusal
    assert "row 2" in refusal and "new HBRO (HARBOR ROBOTICS INC) is" in refusal and "country=US" in refusal
    assert "MWE" not in refusal and "currency" not in refusal
    rows = read(content, "country=US", known=known).rows("securities", "security_id", "currency", "listing_country")
    assert rows == [("H1", "USD", "US"), ("HBRO", "USD", "US"), ("M1", "EUR", "DE")]
    each = read(content, "country=US", "country.MWE=Germany")
    assert each.rows("securities", "ticker", "currency") == [("HBRO", "USD"), ("MWE", "EUR")]
    assert "country is 'Atlantis'" in read(content, "country=Atlantis").refusal


def test_a_ticker_of_another_country_is_another_security():
    content = FUNDS["vanguard-uk"].text()
    known = SECURITIES + "X,X,Möwe Werke Inc,MWE,USD,US,US,XNYS,35,,,,\n"
    assert "currency of the new MWE (MÖWE WERKE AG)" in read(content, known=known).refusal
    outcome = read(content, "currency=local", known=known)
    assert outcome.rows("memberships", "security_id") == [("HBRO",), ("MWE",)]
    assert outcome.rows("securities", "security_id", "currency", "gics")[:2] == [
        ("HBRO", "USD", ""),
        ("MWE", "EUR", ""),
    ]
    assert "not those of the GICS" in outcome.warnings


def test_one_currency_throughout_may_be_the_funds():
    header = "Ticker,Name,Weight (%),Market Value,Shares,Price,Location of Risk,Exchange,Currency"
    rows = [
        "NOR,NORTH CORP,40,400,10,40,Canada,Toronto Stock Exchange,CAD",
        "SOU,SOUTH INC,60,600,5,120,United States,NYSE,CAD",
    ]
    content, right = "\n".join([header, *rows]), [("NOR", "CAD"), ("SOU", "USD")]
    assert "CAD throughout, which may be the fund's currency and not that of the new SOU" in dated(content).refusal
    assert dated(content, "currency=local").rows("securities", "ticker", "currency") == right
    stored = dated(content, known=SECURITIES + "SOU,SOU,South Inc,SOU,USD,US,US,XNYS,20,,,,\n")
    assert stored.rows("securities", "ticker", "currency") == right
    with_rates = f"{header},FX Rate\n{rows[0]},1.00\n{rows[1]},0.75\n"
    assert dated(with_rates).rows("securities", "ticker", "currency") == right


def test_a_company_from_abroad_is_not_given_the_only_currency_unasked():
    header = "ISIN,Security Name,Currency,Number of Shares,Percent of Fund,Trade Country Name,Local Price,Market Value"
    homes = ["United States"] * 4 + ["Japan"]
    rows = [f"XS000000000{at},NAME{'ABCDE'[at]},USD,10,20,{home},20,200" for at, home in enumerate(homes)]
    content = "\n".join([header, *rows])
    assert set(dated(content).rows("securities", "currency", "listing_country")) == {("USD", "US")}
    in_yen = content.replace("Japan,20,", "Japan,3000,")
    assert (
        "USD throughout, which may be the fund's currency and not that of the new XS0000000004" in dated(in_yen).refusal
    )


def quoted(content):
    lines = parts(content.encode(), date="2023-03-17")[0]
    return lines["currency"], lines["quoted_price"]


def test_prices_are_given_in_the_stocks_own_currency_or_not_at_all():
    assert quoted(FUNDS["ishares-us"].text())[1] == approx([48, 95 * 0.94])
    assert quoted(FUNDS["spdr-europe"].text())[1] == approx([48, 89.3])
    # The cash shows that the fund counts in dollars, but nothing gives the rate of the euro.
    assert quoted(FUNDS["ishares-uk"].text())[1] == approx([48, 0])


@pytest.mark.parametrize(("code", "price"), [("GBp", 1250), ("GBX", 1250), ("GBP", 1250), ("GBP", 12.5)])
def test_pence_become_pounds(code, price):
    header = (
        "ISIN,Security Name,Currency,Number of Shares,Percent of Fund,Trade Country Name,Local Price,Base Market Value"
    )
    assert quoted(f"{header}\nGB00SAMPLE01,A PLC,{code},100,100,United Kingdom,{price},1500\n") == (["GBP"], [12.5])


def test_lots_of_one_line_add_up_and_a_short_lot_counts_against_them():
    lots = "ALP,ALPHA INC,Equity,150,15,15,10,United States,NASDAQ,USD\n"
    lots += "ALP,ALPHA INC,Equity,-150,-15,-5,10,United States,NASDAQ,USD\n"
    outcome = dated(ISHARES + ALPHA + BETA + lots)
    assert outcome.rows("shares", "security_id", "shares") == [("ALP", 70), ("BET", 20)]
    assert outcome.rows("memberships", "security_id") == [("ALP",), ("BET",)]
    assert "row 2, 4 and 5: several rows are lots of one security, and add up: ALP" in outcome.warnings


def test_a_repeated_row_counts_once_unless_the_weights_need_it():
    outcome = dated(ISHARES + ALPHA + BETA + BETA)
    assert outcome.rows("shares", "shares") == [(20,), (60,)]
    assert "BETA INC (row 4); each is counted once" in outcome.warnings
    halves = ISHARES + ALPHA + 2 * BETA.replace("400,40,20", "200,20,10")
    assert "repeats=once or repeats=all" in dated(halves).refusal
    assert dated(halves, "repeats=all").rows("shares", "shares") == [(20,), (60,)]


def test_what_is_no_long_stock_is_left_out_by_name():
    others = [
        ("SHO,SHORT INC,Equity,-10,-1,-1", "with a short position"),
        ("NIL,NOTHING INC,Equity,0,0,0", "with no shares"),
        ("ALPR,ALPHA INC RIGHTS,Equity,1,0,6", "named as rights"),
        ("ALPC,ALPHA INC CVR,Equity,1,0,6", "named as rights"),
        ("ALPW,ALPHA WT 27,Warrants,1,0,6", "with no listed equity"),
        ("IDX,ISHARES SAMPLE INDEX ETF,Equity,1,0,6", "named as a fund"),
        ("ESM3,INDEX EMINI JUN 23,,0,0,6", "with no listed equity"),
        ("MMF,A GOVERNMENT MONEY MARKET,,1,0,6", "with no listed equity"),
        ("JPY,Japanese Yen,,1,0,6", "with no listed equity"),
        ("GLD,A BAR,Metal,1,0,6", "of the unknown asset class 'Metal'"),
        ("-,A STUB,Equity,10,1,6", "with no identifier"),
    ]
    outcome = dated(ISHARES + ALPHA + BETA + "".join(f"{row},10,United States,NASDAQ,USD\n" for row, _ in others))
    assert outcome.rows("memberships", "security_id") == [("ALP",), ("BET",)]
    for row, reason in others:
        assert row.split(",")[1] in next(line for line in outcome.warnings.splitlines() if reason in line)


def test_stocks_with_the_names_of_other_things_stay():
    names = ["CVR MINING INC", "CASH COUNTERS LTD", "FUTURE PRESS PLC", "LIQUIDITY TRADERS INC", "BRIGHTSIDE CORP"]
    rows = "".join(f"T{at},{name},,200,20,20,10,United States,NASDAQ,USD\n" for at, name in enumerate(names))
    assert len(dated(ISHARES + rows).rows("memberships", "security_id")) == 5
    odd = ISHARES + ALPHA + BETA.replace("BETA INC", "MUSIC RIGHTS INC")
    assert dated(odd, "keep=BET").rows("memberships", "security_id") == [("ALP",), ("BET",)]


def test_an_unknown_asset_class_is_the_stated_cause_and_can_be_kept():
    content = (ISHARES + ALPHA + "Prices are those of the close,,,,,,,,,\n" + BETA).replace("Equity", "Osakkeet")
    assert "unknown asset class 'Osakkeet'" in dated(content).refusal and "keep=Osakkeet" in dated(content).refusal
    outcome = dated(content, "keep=Osakkeet")
    assert outcome.rows("memberships", "security_id") == [("ALP",), ("BET",)]
    assert "row 3: 1 row with only a note left out: Prices are those of the close" in outcome.warnings


@pytest.mark.parametrize("weight", ["60", "0.6", "60%"])
def test_a_file_that_is_cut_short_warns(weight):
    content = f"Full name,ISIN,Weight\nHARBOR ROBOTICS INC,{HARBOR},{weight}\n"
    assert "add up to 60.0%. The file may be cut short" in dated(content, known=KNOWN).warnings


def test_the_underlying_holdings_of_a_fund_of_funds_are_read():
    title = 'Fund Holdings as of,"Mar 17, 2023"\n\xa0\n'
    own = title + ISHARES + "IDX,ISHARES SAMPLE ETF,Equity,400,40,4,100,United States,NASDAQ,USD\n" + ALPHA + "\xa0\n"
    outcome = read(own + title + ISHARES + ALPHA + BETA)
    assert outcome.rows("shares", "security_id", "shares", "row") == [("ALP", 60, 10), ("BET", 20, 11)]
    assert "header_row=3" in outcome.warnings
    assert read(own + title + ISHARES + ALPHA + BETA, "header_row=3").rows("shares", "security_id") == [("ALP",)]


def test_two_lists_in_one_file_are_not_mixed():
    content = f"As of,2023-03-16\n{ISHARES}{ALPHA}{BETA}As of,2023-03-17\n{ISHARES}{ALPHA}"
    assert "header_row=2 or header_row=6" in read(content).refusal
    assert read(content, "header_row=6").rows("memberships", "date", "security_id") == [("2023-03-17", "ALP")]
    days = FUNDS["invesco-old"].text().replace("03/17/2023", "03/16/2023", 1)
    assert "row 3: the date is 2023-03-17, after 2023-03-16" in read(days, known=KNOWN).refusal


def test_a_title_that_leaves_day_and_month_open_is_asked_about():
    content = FUNDS["ishares-italian"].text(day="04/03/2023")
    assert "dates=day_first or dates=month_first" in read(content).refusal
    for outcome in (read(content, "dates=day_first"), read(content, name="fund-2023-03-04.csv")):
        assert set(outcome.rows("memberships", "date")) == {("2023-03-04",)}


def test_the_holdings_are_found_among_a_funds_other_sheets():
    book, out = openpyxl.load_workbook(io.BytesIO(in_workbook(FUNDS["ishares-german"]))), io.BytesIO()
    book.create_sheet("Historisch", 0).append(["Datum", "Currency", "ISIN"])
    book.save(out)
    assert read(out.getvalue(), known=KNOWN, name="fund.xlsx").rows("memberships", "date", "security_id") == LIST


def test_xtrackers_dates_its_workbook_by_the_name_of_the_sheet():
    content = workbook(FUNDS["xtrackers-german"].rows()[1:], "2023-03-17")
    assert read(content, known=KNOWN, name="fund.xlsx").rows("memberships", "date", "security_id") == LIST


@pytest.mark.parametrize(
    ("written", "cusips", "sedols"),
    [
        (("41150R10", "41151210"), ("41150R102", "411512106"), ("", "")),
        (("41150R102", "41151101"), ("41150R102", "041151101"), ("", "")),
        (("B0YBKJ7", "5750355"), ("", ""), ("B0YBKJ7", "5750355")),
    ],
)
def test_spdrs_identifier_is_told_by_the_rest_of_its_column(written, cusips, sedols):
    rows = [f"{name} INC,{name},{code},50,10,USD" for name, code in zip(("ONE", "TWO"), written, strict=True)]
    outcome = dated("\n".join(["Name,Ticker,Identifier,Weight,Shares Held,Local Currency", *rows]), "country=US")
    assert outcome.rows("securities", "company_id", "cusip", "sedol") == list(
        zip(("ONE", "TWO"), cusips, sedols, strict=True)
    )


def test_a_refusal_names_the_security_and_the_cure():
    content = ISHARES.replace("\n", ",CUSIP\n") + ALPHA.replace("\n", ",4.12E+107\n") + BETA.replace("\n", ",-\n")
    refusal = dated(content).refusal
    assert "row 2: the CUSIP of ALPHA INC is '4.12E+107'" in refusal and "column.cusip=ignore" in refusal
    assert dated(content, "column.cusip=ignore").rows("shares", "shares") == [(20,), (60,)]
    assert (
        "row 3: shares is 'many'; expected a number, for BETA INC"
        in dated(ISHARES + ALPHA + BETA.replace(",20,20,", ",many,20,")).refusal
    )


def test_a_dataset_that_shows_weights_is_no_funds_holdings():
    content = f"date,isin,name,weight,asset class,esg_score\n2023-03-17,{HARBOR},Harbor,60,Equity,71\n"
    assert Read({"securities.csv": KNOWN, "esg_scores.csv": content}).rows("esg_scores", "score") == [(71,)]

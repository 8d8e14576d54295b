"""Sustainalytics' ownership columns, and the AWF of an SDC file."""

from datetime import date

import pandas as pd
import pytest
from pytest import approx

from indexapp.distribution.layouts.constituents import ConstituentList, as_sdc
from methodologies import Market, universe_levels
from tests.engine.reading.downloads import MASTER, Read

DIRECT = "Tobacco Products Production-Level of Involvement Id"
STAKE = "Tobacco Products Significant Ownership (Production)"
WEAPONS = "Controversial Weapons {}Tailor-made and essential-Category of Involvement Id"


def involvement(headers, *rows, options=()):
    text = "\n".join([",".join(["Ticker", *headers]), *rows])
    return Read({"securities.csv": MASTER, "pi_20250228.csv": text}, *options)


@pytest.mark.parametrize(
    ("ending", "large", "small"),
    [
        ("Level of Involvement Id", 4, 3),
        ("Ownership Percentage", "25%", 10),
        ("Ownership Range", "25-49.9%", "10-24.9%"),
    ],
)
def test_a_stake_is_read_beside_the_companys_own_level(ending, large, small):
    headers = [DIRECT, f"{STAKE}-{ending}", "Gambling Significant Ownership (Operations)-Level of Involvement Id"]
    read = involvement(headers, f"HLDB,0,{large},0", f"NEW,2,{small},0", "NA,0,0,5")
    assert read.rows("involvement", "company_id", "category", "level", "ownership_pct") == [
        ("C1", "tobacco_production", 0, 25),
        ("C2", "tobacco_production", 2, 10),
        ("C4", "none", None, None),
    ]
    assert "Gambling Significant Ownership (Operations)" in read.warnings


def test_a_stake_with_no_size_is_asked_about_and_never_hides_direct_involvement():
    headers = [DIRECT, WEAPONS.format(""), WEAPONS.format("Significant Ownership ")]
    rows = ("HLDB,0,,CW2", "NEW,0,CW1,CW2")
    assert "row 2: a stake is marked with no size" in involvement(headers, *rows).refusal
    read = involvement(headers, *rows, options=["ownership_pct=10"])
    assert read.rows("involvement", "company_id", "level", "ownership_pct") == [("C1", 0, 10), ("C2", None, None)]


@pytest.mark.parametrize(
    ("awf", "held", "options", "weights"),
    [
        ((0.5, 1), (200, 400), "", (1 / 3, 2 / 3)),
        ((3, 2), (1200, 800), "", (0.6, 0.4)),
        ((1, 1), (100, 400), "", (0.2, 0.8)),
        ((3, 2), (1200, 800), ", column.awf: ignore", (0.5, 0.5)),
    ],
)
def test_a_universe_from_an_sdc_file_has_the_weights_of_its_index(awf, held, options, weights, tmp_path):
    line = {"isin": "", "cusip": "", "sedol": "", "gics": "45103010", "exchange": "XNYS", "domicile": "US"}
    line |= {"listing_country": "US", "currency": "USD", "close": 10.0, "fx": 1.0, "shares": 800.0, "iwf": 0.5}
    names = {name: ["Ash", "Elm"] for name in ("name", "ticker", "company_id")}
    lines = pd.DataFrame(line | names | {"awf": awf, "index_shares": held, "factor": 1.0, "weight": 0.5}, ["1", "2"])
    day = date(2025, 4, 30)
    (tmp_path / "mine.sdc").write_bytes(as_sdc(ConstituentList("mine", "Mine", day, day, lines)))
    (tmp_path / "options.yaml").write_text(f"mine.sdc: {{price_date: {day}{options}}}")
    history = universe_levels("mine", Market.from_folder(tmp_path), day, day, "USD")
    assert history.weights(day).tolist() == approx(weights)

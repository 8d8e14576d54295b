from datetime import date

import pytest

from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.names import EXCHANGE_COUNTRIES, country_code, exchange_code, gics_code


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("14.Juli2023", 7),
        ("14.März2023", 3),
        ("14. Mrz 23", 3),
        ("14/juil./2023", 7),
        ("14/juin/2023", 6),
        ("14/févr./2023", 2),
        ("14 giugno 2023", 6),
        ("14-ene-23", 1),
        ("14/mrt/2023", 3),
        ("14 out 2023", 10),
        ("14-Sept-2023", 9),
        ("2023年5月14日", 5),
    ],
)
def test_months_are_known_in_each_language(text, month):
    assert certain_date(text) == date(2023, month, 14)


def test_an_abbreviation_of_two_months_is_no_date():
    assert certain_date("14 jui 2023") is None


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("US", "Vereinigte Staaten von Amerika|Etats-Unis|Stati Uniti|Verenigde Staten|米国|美國"),
        ("GB", "Großbritannien (UK)|Vereinigtes Königreich|Royaume-Uni|Reino Unido|イギリス"),
        ("KR", "Korea (South)|Süd Korea|Corée du Sud|Zuid-Korea|Corea|韓国|南韓"),
        ("CZ", "Tschechien|Tschechische Republik|République tchèque|Czech Republic|Repubblica Ceca"),
        ("HK", "Hongkong|Hong Kong|香港"),
        ("TW", "Taïwan|Taiwán|台湾"),
        ("KY", "Kaiman Inseln|Kaimaninseln|Îles Caïmans"),
    ],
)
def test_countries_are_known_in_each_language(code, names):
    assert {name: country_code(name) for name in names.split("|")} == dict.fromkeys(names.split("|"), code)


@pytest.mark.parametrize("name", ["Europäische Union", "Korea (North)", "Supranationals"])
def test_what_is_not_certainly_a_country_stays_as_written(name):
    assert country_code(name) == name


@pytest.mark.parametrize(
    ("name", "code", "country"),
    [
        ("Gretai Securities Market", "ROCO", "TW"),
        ("Bse Ltd", "XBOM", "IN"),
        ("TSX Venture Exchange", "XTSX", "CA"),
        ("NASDAQ National Market System", "XNAS", "US"),
        ("Nasdaq Omx Helsinki Ltd.", "XHEL", "FI"),
        ("Nasdaq Dubai", "DIFX", "AE"),
        ("Mercado Continuo Espana", "XMAD", "ES"),
        ("Athens Exchange S.A. Cash Market", "ASEX", "GR"),
    ],
)
def test_exchanges_have_a_mic_and_a_country(name, code, country):
    assert (exchange_code(name), EXCHANGE_COUNTRIES[code]) == (code, country)


def test_sectors_are_known_in_each_language():
    names = ["Zyklische Konsumgüter ", "Nichtzyklische Konsumgüter", "La communication", "Nutsbedrijven", "情報技術"]
    assert [gics_code(name, 2) for name in names] == ["25", "30", "50", "55", "45"]

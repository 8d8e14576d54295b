"""One made-up fund, as each manager's sites write it.

It holds 12,500 shares of Harbor Robotics in New York and 4,200 of Möwe Werke in Frankfurt, on 17 March 2023.
"""

import csv
import io
from dataclasses import dataclass

from tests.engine.reading.downloads import SECURITIES

HARBOR, MOEWE = "US41150R1023", "DE000MWE0004"
KNOWN = SECURITIES + (
    f"H1,H,Harbor Robotics Inc,HBRO,USD,US,US,XNYS,45,,{HARBOR},,\n"
    f"M1,M,Möwe Werke AG,MWE,EUR,DE,DE,XETR,25,,{MOEWE},,\n"
)


@dataclass
class Figure:
    value: float
    before: str = ""
    after: str = ""
    places: int = 2

    def spelt(self, thousands, decimal):
        digits = f"{self.value:,.{self.places}f}".translate({ord(","): thousands, ord("."): decimal})
        return self.before + digits + self.after


def _lines(weight, money):
    """Each row's facts, by the names that `Fund.columns` uses."""
    columns = ("ticker", "name", "isin", "cusip", "sedol", "code", "exchange", "currency", "price", "rate")
    rows = (
        ("HBRO", "HARBOR ROBOTICS INC", HARBOR, "41150R102", "B0YBKJ7", "US", "New York Stock Exchange Inc.", "USD"),
        ("MWE", "MÖWE WERKE AG", MOEWE, "-", "5750355", "DE", "Xetra", "EUR"),
        ("USD", "USD CASH", "-", "-", "-", "-", "-", "USD"),
    )
    figures = ((48, 1, 12_500, 600_000, 60), (95, 0.94, 4_200, 399_000, 39.9), (100, 1, 1_000, 1_000, 0.1))
    return [
        dict(zip(columns, (*row, Figure(price), Figure(rate)), strict=True))
        | {"shares": Figure(shares), "value": Figure(value, money), "weight": weight(share), "fund": "USD"}
        | {"local": Figure(price * rate), "stem": row[3][:8], "blank": "", "day": "{day}"}
        for row, (price, rate, shares, value, share) in zip(rows, figures, strict=True)
    ]


def percent(share):
    return Figure(share, after="%")


def fraction(share):
    return Figure(share / 100, places=4)


@dataclass
class Fund:
    """A column is a name from `_lines`, or its three cells with slashes between. `{day}` stands for the date."""

    layout: str
    above: str
    header: str
    columns: str
    day: str
    marks: str = ",."
    weight: object = Figure
    money: str = ""
    below: str = ""
    separator: str = ","
    cash: bool = True

    @property
    def has_shares(self):
        return "shares" in self.columns.split("|")

    def rows(self, day=None, marks=None):
        def cell(line, at, column):
            value = line[column] if column in line else column.split("/")[at]
            return value.spelt(*(marks or self.marks)) if isinstance(value, Figure) else value

        lines = _lines(self.weight, self.money)[: 2 + self.cash]
        body = [[cell(line, at, column) for column in self.columns.split("|")] for at, line in enumerate(lines)]
        above, below = ([row.split("|") for row in text.splitlines()] for text in (self.above, self.below))
        rows = [*above, self.header.split("|"), *body, *below]
        return [[each.replace("{day}", day or self.day) for each in row] for row in rows]

    def text(self, separator=None, day=None, marks=None, padded=False):
        rows, out = self.rows(day, marks), io.StringIO()
        width = max(map(len, rows)) * padded
        csv.writer(out, delimiter=separator or self.separator).writerows(
            row + [""] * (width - len(row)) for row in rows
        )
        return out.getvalue()


_EUROPE = "Ticker|Name|Sector|Asset Class|Market Value|Weight (%)|Notional Value|Shares|Price|Location|Exchange"
_SECTORS = "Information Technology/Consumer Discretionary/"
_ENGLISH = (f"{_SECTORS}Cash and or Derivatives", "Equity/Equity/Cash", "United States/Germany/United States")
_COUNTRIES = _ENGLISH[2]
_AS_OF = "Fund Holdings as of|{day}\n\xa0"


def _ishares(above, day, words, marks=".,", header=f"{_EUROPE}|Market Currency", end="currency", below="\xa0"):
    sectors, classes, countries = words
    columns = f"ticker|name|{sectors}|{classes}|value|weight|value|shares|price|{countries}|exchange|{end}"
    return Fund("iShares holdings", above, header, columns, day, marks, below=below)


def _amundi(above, header, sectors, countries):
    columns = f"blank|isin|name|EQUITY/EQUITY/CASH|currency|weight|{sectors}|{countries}"
    below = "\n|Source: Amundi. Holdings may change."
    return Fund("Amundi holdings", above, header, columns, "17/03/2023", " ,", percent, below=below, separator=";")


FUNDS = {
    "ishares-us": _ishares(
        "iShares Sample ETF\nFund Holdings as of|{day}\nInception Date|May 15, 2000\nShares Outstanding|450.00\n\xa0",
        "Mar 17, 2023",
        _ENGLISH,
        ",.",
        f"{_EUROPE.replace('Shares', 'Quantity')}|Currency|FX Rate|Market Currency|Accrual Date",
        "fund|rate|currency|-/-/-",
        below="\xa0\nHoldings as of Jan 02, 2020 may have changed since, and none of this is advice to buy or to sell.",
    ),
    "ishares-uk": _ishares(_AS_OF, "17/Mar/2023", _ENGLISH, ",."),
    "ishares-swiss": _ishares(_AS_OF, "17-Mar-2023", _ENGLISH, "\u2019."),
    "ishares-canada": Fund(
        "iShares holdings",
        _AS_OF,
        "Ticker|Name|Weight (%)|Sector|Location of Risk|Market Value|Shares|Price|Exchange|Currency|Market Currency",
        f"ticker|name|weight|{_ENGLISH[0]}|{_COUNTRIES}|value|shares|price|exchange|CAD/CAD/CAD|currency",
        "Mar 17, 2023",
    ),
    "ishares-german": _ishares(
        "Fondsposition per|{day}\n\xa0",
        "17.März2023",
        (
            "IT/Zyklische Konsumgüter /Cash",
            "Aktien/Aktien/Geldmarkt",
            "Vereinigte Staaten/Deutschland/Europäische Union",
        ),
        header="Emittententicker|Name|Sektor|Anlageklasse|Marktwert|Gewichtung (%)|Nominalwert|Nominale|Kurs|Standort|"
        "Börse|Marktwährung",
    ),
    "ishares-french": _ishares(
        _AS_OF,
        "17/mars/2023",
        (
            "Technologie de l'information/Biens de consommation cycliques/Liquidités",
            "Actions/Actions/Liquidités",
            "Etats-Unis/Allemagne/Etats-Unis",
        ),
        "\u202f,",
    ),
    "ishares-italian": _ishares(
        "Al|{day}\n\xa0",
        "17/03/2023",
        ("IT/Consumi Discrezionali/Liquidità", "Azionario/Azionario/Contanti", "Stati Uniti/Germania/Stati Uniti"),
        header="Ticker dell'emittente|Nome|Settore|Asset Class|Valore di mercato|Ponderazione (%)|Valore nozionale|"
        "Nominale|Prezzo|Area Geografica|Cambio|Valuta di mercato",
    ),
    "ishares-dutch": _ishares(
        _AS_OF,
        "17/mrt/2023",
        ("IT/Luxe-consumentengoederen/Derivaten", "Aandelen/Aandelen/Liquide middelen", "Verenigde Staten/Duitsland/-"),
    ),
    "ishares-mexico": Fund(
        "iShares holdings",
        "|{day}\n\xa0",
        "Ticker|Nombre|Clase de activo|Peso (%)|Precio|Acciones|Valor de mercado|Valor nominal|Sector||ISIN|"
        "Bolsa de valores|Ubicación|Moneda|Mercado de divisas|Tipo de Cambio",
        "ticker|name|Renta Variable/Equity/Cash|weight|price|shares|value|value|Tecnología de la Información/"
        "Consumo discrecional/Liquidez|sedol|isin|exchange|Estados Unidos/Alemania/México|fund|currency|rate",
        "17-mar-23",
    ),
    "ishares-brazil": Fund(
        "iShares holdings",
        "iShares Amostra Fundo de Índice\nFund Holdings as of|{day}\nInception Date|28 nov 2008\n|45.000,00\n\xa0",
        "Código|Nome|Peso (%)|Preço|Cotas|Valor de mercado|Valor de face|Setor|SEDOL|Código ISIN|Bolsa|"
        "Localização|Moeda",
        "ticker|name|weight|price|shares|value|value|Tecnologia de informação/Consumo discricionário/Caixa|sedol|isin|"
        "exchange|Estados Unidos/Alemanha/Brasil|currency",
        "17 mar 2023",
        ".,",
    ),
    "ishares-japan": _ishares(
        "基準日|{day}\n\xa0",
        "2023年3月17日",
        ("情報技術/一般消費財・サービス/その他", "株式/株式/キャッシュ", "米国/ドイツ/米国"),
        ",.",
        below="\xa0\n保有銘柄は変更されることがあります。",
    ),
    "spdr-old": Fund(
        "SPDR holdings",
        "Fund Name:|A sample fund\nTicker Symbol:|SMPL\nHoldings:|As of {day}\n",
        "Name|Identifier|Weight|Sector|Shares Held",
        f"name|HBRO/MWE/CASH_USD|weight|{_SECTORS}Unassigned|shares",
        "17-Mar-2023",
    ),
    "spdr-us": Fund(
        "SPDR holdings",
        "Fund Name:|A sample fund\nTicker Symbol:|SMPL\nHoldings:|As of {day}\n",
        "Name|Ticker|Identifier|SEDOL|Weight|Sector|Shares Held|Local Currency",
        "name|HBRO/MWE/-|41150R10/575035/999USDZ92|sedol|weight|-/-/-|shares|currency",
        "17-Mar-2023",
    ),
    "spdr-europe": Fund(
        "SPDR holdings",
        "Fund Name:|A sample UCITS fund\nISIN:|IE00SAMPLE01\nHoldings As Of:|{day}\n",
        "ISIN|SEDOL|Security Name|Currency|Number of Shares|Percent of Fund|Trade Country Name|Local Price|"
        "Sector Classification|Industry Classification|Base Market Value",
        f"{HARBOR}/{MOEWE}/Unassigned|sedol|HARBOR ROBOTICS INC/MÖWE WERKE AG/U.S. Dollar|currency|shares|weight|"
        f"{_COUNTRIES}|local|{_SECTORS}Unassigned|Software/Automobiles/Unassigned|value",
        "17-Mar-2023",
    ),
    "vanguard-us": Fund(
        "Vanguard holdings",
        "Holdings details\n\nA Sample Fund (SMPL)\n\nEquity|as of {day}\n",
        "|SEDOL|HOLDINGS|TICKER|% OF FUNDS*|SUB-INDUSTRY|COUNTRY|SECURITY DEPOSITORY RECEIPT TYPE|MARKET VALUE*|SHARES",
        "blank|sedol|name|ticker|weight|Systems Software/Automobile Manufacturers/|code|---/---/---|value|shares",
        "03/17/2023",
        weight=percent,
        money="$",
        below="\nFixed income|as of {day}\n\n|SEDOL|HOLDINGS|TICKER|% OF FUNDS*|FACE AMOUNT|COUPON|MATURITY DATE\n"
        "|---|A Bill|B|<0.01%|$100|---|12/15/2023\n\nShort-term reserves|as of {day}\n\n"
        "|SEDOL|HOLDINGS|TICKER|% OF FUNDS*|FACE AMOUNT\n|---|A Deposit|---|0.1%|$900\n\n* Figures are rounded.",
        cash=False,
    ),
    "vanguard-uk": Fund(
        "Vanguard holdings",
        "This file was downloaded on 20 Apr 2023\n\nHoldings details\nA Sample Fund\nAs at {day}\n",
        "Ticker|Holding name|% of market value|Sector|Region|Market value|Shares",
        "ticker|name|weight|Technology/Consumer Discretionary/|code|value|shares",
        "17 Mar 2023",
        weight=percent,
        money="US$",
        cash=False,
    ),
    "vanguard-australia": Fund(
        "Vanguard holdings",
        "Holding details\nAs at {day}\n",
        "Holding Name|Ticker|Sector|Country code|% of net assets|Market value (AUD)|# of units",
        f"name|ticker|{_SECTORS}|code|weight|value|shares",
        "17 Mar 2023",
        weight=percent,
        money="$",
        cash=False,
    ),
    "invesco-old": Fund(
        "Invesco holdings",
        "",
        "Fund Ticker|Security Identifier|Holding Ticker|Shares/Par Value|MarketValue|Weight|Name|"
        "Class of Shares|Sector|Date",
        f"SMPL/SMPL/SMPL|41150R102/5750355/CASHUSD00|HBRO /MWE /-CASH-|shares|value|weight|name|"
        f"Common Stock/Common Stock/Currency|{_SECTORS}Cash|day",
        "03/17/2023",
    ),
    "invesco-new": Fund(
        "Invesco holdings",
        "",
        "Ticker|Company|Share/ Par|% TNA|Class of shares|CUSIP|Market value",
        "ticker|name|shares|weight|Common Stock/Real Estate Investment Trust/Money Market Fund, Taxable|cusip|value",
        "2023-03-17",
        weight=percent,
        money="$",
        below="\n# as of {day}",
    ),
    "invesco-europe": Fund(
        "Invesco holdings",
        "A Sample Fund\nHoldings as of {day}\n",
        "Full name|ISIN|Weight",
        "HARBOR ROBOTICS INC USD0.01/MÖWE WERKE AG NPV/Cash and or Derivatives|isin|weight",
        "17/03/2023",
        weight=fraction,
    ),
    "xtrackers-us": Fund(
        "Xtrackers holdings",
        "Ticker:|SMPL\nAs of:|{day}\n",
        "Symbol|ISIN|CUSIP|SEDOL|Name|Weight %|$ Market Value|$ Notional Value|Quantity|Country|Sector|Asset Class",
        f"HBRO.N/MWE.DE/|isin|cusip|sedol|name|weight|value|value|shares|code|{_SECTORS}|Equity/Equity/Cash",
        "03/17/2023",
    ),
    "xtrackers-german": Fund(
        "Xtrackers holdings",
        "Stand: {day}\n",
        "|Name|ISIN|Country|Currency|Exchange|Type of Security|Rating|Primary Listing|"
        "Industry Classification|Weighting",
        f"1/2/3|name|{HARBOR}/{MOEWE}/_CURRENCYUSD|Vereinigte Staaten von Amerika/Deutschland/-|currency|exchange|"
        "Aktien/Aktien/Cash|-/-/-|-/-/-|Informationstechnologie/Nicht-Basiskonsumgüter/unbekannt|weight",
        "17.03.2023",
        weight=fraction,
    ),
    "amundi-english": _amundi(
        "|A Sample Fund\n|ISIN code|LU00SAMPLE01\n|Assets under management as of {day}|1 000 000\n",
        "|ISIN code|Name|Asset class|Currency|Weight|Sector|Country",
        _SECTORS,
        _COUNTRIES,
    ),
    "amundi-french": _amundi(
        "|Un fonds\n|Actif géré au {day}|1 000 000\n",
        "|Code ISIN|Nom|Classe d'actifs|Devise|Poids|Secteur|Pays",
        "Technologies de l'information/Consommation discrétionnaire/",
        "États-Unis/Allemagne/",
    ),
    "amundi-german": _amundi(
        "|Ein Fonds\n|Verwaltetes Vermögen zum {day}|1 000 000\n",
        "|ISIN|Name|Anlageklasse|Währung|Gewichtung|Sektor|Land",
        "Informationstechnologie/Nicht-Basiskonsumgüter/",
        "USA/Deutschland/",
    ),
}

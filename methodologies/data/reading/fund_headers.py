"""What fund managers call the columns of their holdings, and which manager a header is from."""

import re
from collections.abc import Collection, Sequence

from methodologies.data.reading.headers import column_name

_HEADERS = {
    "ticker": "Issuer Ticker, Holding Ticker, HoldingsTicker, Symbol, Ticker Symbol, Emittententicker, Symbole, "
    "Ticker de l'émetteur, Ticker dell'emittente, Ticker del emisor, Clave de pizarra, Beurscode emittent, Código, "
    "ティッカー, 銘柄コード, コード, 代號, 股票代號, 代码",
    "name": "Security Name, Holding Name, Holdings, Holding, Company, Full Name, Constituent Name, Issuer Name, "
    "Wertpapiere, Vollständiger Name, Bezeichnung, Nom, Nom complet, Libellé, Nome, Nome completo, "
    "Nome delle partecipazioni, Nombre, Naam, 銘柄名, 銘柄, 名稱, 名称",
    "isin": "ISIN Code, Constituent ISIN, Code ISIN, Codice ISIN, Código ISIN",
    "cusip": "CUSIP Code",
    "sedol": "SEDOL Code",
    "identifier": "Security Identifier, SecurityNum",
    "asset_class": "Class of Shares, Type of Security, Anlageklasse, Wertpapierart, Classe d'actifs, Classe d'actif, "
    "Classe di attivo, Clase de activo, Clase de activos, Beleggingscategorie, Classe de ativo, Classe de ativos, "
    "資産クラス, 資產類別, 资产类别",
    "type": "Security Type",
    "receipt_type": "Security Depository Receipt Type, SecurityDepositoryReceiptType",
    "sector": "Sector Classification, Sektor, Secteur, Settore, Setor, 業種, セクター, 行業, 行业",
    "industry": "Industry Classification, Constituent Industry Classification Name, Sub-Industry, Branche",
    "weight": "Weight (%), Weighting, Constituent Weighting, Percent of Fund, PercentageOfFund, % of Funds, % of Fund, "
    "% Net Assets, % Weight, Market Weight, "
    "% of Market Value, % of Net Assets, % TNA, Gewichtung, Gewichtung (%), Gewicht, % der Assets, Poids, Poids (%), "
    "Pondération, Pondération (%), Ponderazione, Ponderazione (%), % del valore di mercato, Peso, Peso (%), "
    "Ponderación (%), Weging, Weging (%), 保有比率(%), 比率(%), 比重(%), 權重(%), 权重(%)",
    "shares": "Quantity, Shares Held, Number of Shares, Shares/Par Value, Share/ Par, Shares/Par, # of Units, "
    "Nominale, Nominal, Anteile, Stückzahl, Actions, Quantité, Parts, Azioni, Acciones, Títulos, Aandelen, Nominaal, "
    "Cotas, Ações, 株数, 数量, 股數, 股份, 股数",
    "market_value": "MarketValue, Base Market Value, Marktwert, Valeur de marché, Valeur marchande, "
    "Valore di mercato, Valor de mercado, Marktwaarde, 評価額, 時価, 時価評価額, 市值",
    "price": "Kurs, Cours, Prix, Prezzo, Precio, Koers, Preço, 価格, 株価, 價格, 价格",
    "local_price": "",
    "location": "Location of Risk, Country, Country Code, Region, Trade Country Name, Constituent Country, Standort, "
    "Land, Pays, Lieu, Localisation, Emplacement, Area Geografica, Paese, Regione, Ubicación, Localización, País, "
    "Locatie, Localização, 国, 所在地, 国・地域, 地區, 地點, 地区",
    "listing_country": "",
    "exchange": "Constituent Main Exchange Name, Börse, Bourse, Cambio, Borsa, Bolsa, Bolsa de valores, Beurs, "
    "Place boursière, Place de cotation, Marché, 取引所, 交易所",
    "market_currency": "Local Currency, Trading Currency, Marktwährung, Devise de marché, Devise du marché, "
    "Valuta di mercato, Mercado de divisas, Divisa de mercado, Divisa del mercado, Moneda de mercado, Marktvaluta, "
    "Beursvaluta, Moeda de mercado, 市場通貨, 市場貨幣, 市场货币",
    "currency": "Constituent Currency ISO Code, Währung, Devise, Valuta, Moneda, Divisa, Moeda, 通貨, 貨幣, 货币",
    "fx_rate": "Wechselkurs, Taux de change, Tasso di cambio, Tipo de cambio, Wisselkoers, Taxa de câmbio, "
    "為替レート, 匯率, 汇率",
    "date": "As of Date, As of, Position Date, PositionDate",
    "fund": "Fund Ticker, FundTicker, ShareClass ISIN",
}
HEADERS = {
    field: (field, *(column_name(each) for each in names.split(", ") if each)) for field, names in _HEADERS.items()
}
"""Each field's headers, as `column_name` spells them, starting with its own name."""
_FIELDS = {name: field for field, names in HEADERS.items() for name in names}
IDENTIFYING = ("ticker", "isin", "cusip", "sedol", "identifier")
_OTHER_MANAGER = "Fund"
MANAGERS = ("iShares", "SPDR", "Vanguard", "Invesco", "Xtrackers", "Amundi", _OTHER_MANAGER)
# Headers that only one manager writes, or only one writes together.
_SIGNS = {
    "SPDR": "shares_held, trade_country_name, percent_of_fund security_name",
    "Vanguard": "holdings pct_of_funds, holdings pct_of_fund, holding_name, wertpapiere, nome_delle_partecipazioni",
    "Invesco": "holding_ticker, holdingsticker, pct_tna, class_of_shares, full_name isin, vollstandiger_name isin",
    "Xtrackers": "constituent_isin, type_of_security, weighting isin, symbol isin sedol market_value",
}
# A table with one of these is a dataset or an index's own file, even if it shows weights.
_NO_HOLDINGS = re.compile(
    r"(security|company)_id|universe|index_(code|shares)|iwf|factor|close|ex_date|(.*_)?score|gics(_.*)?|domicile"
)
_WIDEST = 60


def field_of(name: str) -> str:
    """What a column holds, or blank. A market value may name its currency, as in `Market value (AUD)`."""
    return _FIELDS.get(name) or ("market_value" if _FIELDS.get(name[:-4]) == "market_value" and name[-4] == "_" else "")


def manager_of(names: Collection[str]) -> str:
    """The manager whose holdings have these columns: `Fund` if it could be any, and blank if none."""
    if len(names) > _WIDEST:
        return ""
    named, fields = set(names), {field_of(name) for name in names if name}
    if {"name", "asset_class", "market_value", "location", "exchange"} <= named and "ticker" in fields:
        return "iShares"
    if {"name", "ticker", "identifier", "shares_held", "local_currency"} <= named:
        return "SPDR"
    if not {"name", "weight"} <= fields or fields.isdisjoint(IDENTIFYING) or any(map(_NO_HOLDINGS.fullmatch, names)):
        return ""
    for manager, signs in _SIGNS.items():
        if any(named.issuperset(each.split()) for each in signs.split(", ")):
            return manager
    if "date" in fields:
        return ""
    if {"ticker", "market_value"} <= fields and fields & {"exchange", "price"}:
        return "iShares"
    if {"isin", "asset_class"} <= fields and not fields & {"ticker", "market_value"}:
        return "Amundi"
    plain = "isin" in fields and fields <= {"name", "weight", "isin", "cusip"}
    return _OTHER_MANAGER if plain or "asset_class" in fields or {"shares", "market_value"} <= fields else ""


def is_fund_header(cells: Sequence[str]) -> bool:
    return 3 <= len(cells) <= _WIDEST and bool(manager_of([column_name(cell[:80]) for cell in cells]))

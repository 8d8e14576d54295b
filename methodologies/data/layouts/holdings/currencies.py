"""The currency and the price of each stock, apart from those of the fund that holds it."""

from functools import cache

import pandas as pd
from babel.numbers import get_territory_currencies

from methodologies.data.currency_units import MINOR_UNITS
from methodologies.data.layouts.holdings.columns import figures_if_clear
from methodologies.data.reading.names import currency_code
from methodologies.data.reading.state import Reading
from methodologies.phrases import listing

_MINOR = {code: major for major, unit in MINOR_UNITS.items() for code in unit.codes}
_OWN_CURRENCY = ("SPDR", "Xtrackers", "Amundi")
"""Managers whose column Currency is meant to be the stock's."""
_MOST_ABROAD = 0.2
_LEAST_RATE = 0.2
"""Rates and the prices of cash have two decimals, so a smaller one is too coarse to give a price."""


@cache
def currency_in(country: str) -> str:
    """The country's currency today; blank for what is no country."""
    return str(next(iter(get_territory_currencies(country)), "")) if country else ""


def onshore(currency: str) -> str:
    """Funds that buy Chinese shares through Hong Kong write the yuan as CNH."""
    return "CNY" if currency == "CNH" else currency


def _major(text: "pd.Series[str]") -> "pd.Series[str]":
    return text.map(lambda each: _MINOR.get(each) or _MINOR.get(currency_code(each)) or currency_code(each))


def currencies(fields: pd.DataFrame, lines: pd.DataFrame, manager: str, reading: Reading) -> pd.DataFrame:
    """Each line's `currency`. Where the file's may be the fund's, that is blank, and `doubted_currency` has it.

    `fields` has all the file's rows, since its cash tells about the fund. `lines` has the stocks' countries.
    """
    column = "market_currency" if (fields["market_currency"] != "").any() else "currency"
    written = fields.loc[lines.index, column]
    stated = _major(written)
    if len(minor := written[stated != written.map(currency_code)]):
        units = listing(f"{each} as {_major(pd.Series([each]))[0]}" for each in minor.unique())
        reading.warn(f"a currency in minor units is stored as its major one: {units}.", minor.index)
    if column == "market_currency" or _major(fields[column][fields[column] != ""]).nunique() != 1:
        return pd.DataFrame({"currency": stated, "doubted_currency": ""})
    # One currency throughout is the fund's, and may or may not be each stock's too.
    listed, at_home = (lines[name].map(currency_in) for name in ("listing_country", "domicile"))
    same = stated.map(onshore)
    abroad = (at_home != same) & (at_home != "")
    # A fund of one market holds a few companies from abroad.
    one_market = (
        manager in _OWN_CURRENCY and abroad.mean() <= _MOST_ABROAD and not _rates_differ(fields, lines, reading)
    )
    agrees = (listed == same) | ((listed == "") & (~abroad | one_market))
    rates = figures_if_clear(fields, "fx_rate", reading)[lines.index]
    converted = (rates > 0) & (rates != 1)
    agrees &= ~converted | (listed == same)
    # A rate of 1.00 may be a rounded one between currencies that are near par.
    near_par = listed.isin(["USD", "EUR", "CHF", "CAD", "AUD", "SGD", "NZD"])
    agrees |= (rates == 1) & ~near_par
    return pd.DataFrame({"currency": stated.where(agrees, ""), "doubted_currency": stated.mask(agrees | converted, "")})


def _rates_differ(fields: pd.DataFrame, lines: pd.DataFrame, reading: Reading) -> bool:
    """Whether price times shares gives the market value at several rates, as prices in several currencies do."""
    price, local, shares, value = (
        figures_if_clear(fields, each, reading)[lines.index]
        for each in ("price", "local_price", "shares", "market_value")
    )
    price = local.fillna(price)
    rates = (price * shares / value)[(price >= 1) & (value > 0)]
    return bool(rates.max() > 1.02 * rates.min())


def quoted_prices(fields: pd.DataFrame, currency: "pd.Series[str]", reading: Reading) -> "pd.Series[float]":
    """Each stock's price in its own major `currency`, to about 2%. Missing where the file leaves room for doubt."""
    rows = fields.loc[currency.index]
    price, local, shares, value, rate = (
        figures_if_clear(fields, each, reading)[rows.index]
        for each in ("price", "local_price", "shares", "market_value", "fx_rate")
    )
    in_funds = (value / shares).where((shares > 0) & (value > 0))
    if local.notna().any():
        return _in_major_units(local, in_funds, rows, currency).where((local > 0) & (currency != ""))
    per_funds = rate.where(rate >= _LEAST_RATE).fillna(currency.map(_cash_rates(fields, reading)).astype("float64"))
    if (fields["market_currency"] != "").any():
        per_funds = per_funds.mask(_major(rows["currency"]) == currency, 1.0)
    # iShares gives prices in the fund's currency, as it does market values.
    return (in_funds * per_funds).where(((price / in_funds - 1).abs() < 0.02) & (currency != ""))


def _in_major_units(
    local: "pd.Series[float]", in_funds: "pd.Series[float]", rows: pd.DataFrame, currency: "pd.Series[str]"
) -> "pd.Series[float]":
    """A price in pence may stand beside the code GBP. No fund's currency buys 50 pounds, rand, shekels or dinars."""
    implied = local / in_funds
    coded = rows["currency"].isin(list(_MINOR)) | rows["market_currency"].isin(list(_MINOR))
    per_major = currency.map({major: unit.per_major for major, unit in MINOR_UNITS.items()}).astype("float64")
    is_minor = per_major.notna() & ((implied > 50) | (coded & implied.isna()))
    return local.mask(is_minor, local / per_major).where(is_minor | per_major.isna() | (implied < 30))


def _cash_rates(fields: pd.DataFrame, reading: Reading) -> dict[str, float]:
    """What the fund's currency buys of others. iShares prices cash at the fund's currency for 100 units."""
    prices = figures_if_clear(fields, "price", reading)
    cash = (fields["name"] == fields["ticker"] + " CASH") & (prices >= _LEAST_RATE)
    return dict(zip(fields["ticker"][cash], 100 / prices[cash], strict=True))

"""The demo's regions. Each has one domicile, exchange and currency, and is generated without regard to the others."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Region:
    name: str
    domicile: str
    exchange: str
    currency: str
    companies: int
    largest_usd_bn: float
    typical_price: float
    withholding_pct: float
    language: str
    legal_form: str
    # The large and mid cap universes it belongs to, and how many companies it gives them.
    blocs: tuple[str, ...]
    large_mid: int
    # How many of its largest companies each other universe takes.
    quotas: dict[str, int] = field(default_factory=dict)
    developed: bool = True
    listed_abroad: str | None = None
    share_type: str = "common"
    second_lines: int = 0


_EUROPE = ("europe-developed",)
_ANZ = ("asia-pacific-developed", "asia-pacific-developed-ex-korea")
_NORTH_ASIA = (*_ANZ, "asia-pacific-developed-ex-anz")
_KOREA = ("korea", "asia-pacific-developed", "asia-pacific-developed-ex-anz", "asia-pacific-emerging-plus")
_EMERGING_ASIA = ("asia-pacific-emerging", "asia-pacific-emerging-plus")
_LATIN = ("latin-america-emerging",)

# A region's position is part of its ids: add new ones at the end.
# fmt: off
REGIONS = (
    Region("united-states", "US", "XNYS", "USD", 650, 1100, 60, 30, "english", "Inc.", ("united-states",), 400,
           second_lines=4),
    Region("canada", "CA", "XTSE", "CAD", 45, 110, 40, 25, "english", "Corp.", ("canada",), 36,
           {"sp-tsx-60": 30}, second_lines=1),
    Region("united-kingdom", "GB", "XLON", "GBP", 42, 230, 12, 0, "english", "plc", _EUROPE, 34,
           {"sp-europe-350": 36}),
    Region("france", "FR", "XPAR", "EUR", 28, 190, 55, 25, "romance", "SA", _EUROPE, 23, {"sp-europe-350": 24}),
    Region("germany", "DE", "XETR", "EUR", 28, 170, 55, 26.375, "germanic", "AG", _EUROPE, 23,
           {"sp-europe-350": 24}, second_lines=1),
    Region("switzerland", "CH", "XSWX", "CHF", 18, 220, 120, 35, "germanic", "Holding AG", _EUROPE, 14,
           {"sp-europe-350": 15}),
    Region("japan", "JP", "XTKS", "JPY", 90, 220, 2500, 15.315, "japanese", "Co., Ltd.", _NORTH_ASIA, 65,
           {"sp-topix-150": 40, "sp-japan-500": 82}),
    Region("australia", "AU", "XASX", "AUD", 56, 110, 18, 30, "english", "Ltd", _ANZ, 36,
           {"sp-asx-all-australian-50": 28, "sp-asx-200": 50}),
    Region("new-zealand", "NZ", "XNZE", "NZD", 8, 9, 8, 15, "english", "Group Ltd", _ANZ, 6),
    Region("hong-kong", "HK", "XHKG", "HKD", 20, 70, 35, 0, "chinese", "Holdings Ltd", _NORTH_ASIA, 16,
           {"sp-asia-50": 6}),
    Region("korea", "KR", "XKRX", "KRW", 38, 110, 60000, 22, "korean", "Co., Ltd.", _KOREA, 32,
           {"sp-asia-50": 8}, second_lines=1),
    Region("israel", "IL", "XNYS", "USD", 34, 22, 40, 25, "hebrew", "Ltd", ("mea-developed",), 29,
           listed_abroad="US"),
    Region("taiwan", "TW", "XTAI", "TWD", 26, 120, 110, 21, "chinese", "Corp.", _EMERGING_ASIA, 21,
           {"sp-asia-50": 7}, developed=False),
    Region("china", "CN", "XHKG", "HKD", 30, 170, 22, 10, "chinese", "Group Ltd", _EMERGING_ASIA, 25,
           {"sp-asia-50": 9}, developed=False, listed_abroad="HK", share_type="china_h"),
    Region("china-a", "CN", "XSHG", "CNY", 16, 35, 20, 10, "chinese", "Co., Ltd.", _EMERGING_ASIA, 13,
           developed=False, share_type="china_a"),
    Region("south-africa", "ZA", "XJSE", "ZAR", 42, 55, 140, 20, "english", "Holdings Ltd", ("mea-emerging",), 32,
           developed=False),
    Region("poland", "PL", "XWAR", "PLN", 19, 12, 60, 19, "slavic", "S.A.", ("europe-emerging",), 16,
           developed=False),
    Region("turkey", "TR", "XIST", "TRY", 16, 10, 15, 15, "turkish", "A.S.", ("europe-emerging",), 13,
           developed=False),
    Region("brazil", "BR", "BVMF", "BRL", 104, 55, 22, 0, "romance", "S.A.", _LATIN, 45,
           {"sp-latin-america-40": 15}, developed=False, second_lines=6),
    Region("chile", "CL", "XSGO", "CLP", 36, 11, 2200, 35, "romance", "S.A.", _LATIN, 16,
           {"sp-latin-america-40": 6, "sp-ipsa": 30}, developed=False),
    Region("mexico", "MX", "XMEX", "MXN", 20, 35, 55, 10, "romance", "S.A.B.", _LATIN, 16,
           {"sp-latin-america-40": 9}, developed=False),
)

# Units for one US dollar at the origin, the yearly drift of that rate, and its yearly volatility.
CURRENCIES = {
    "USD": (1.0, 0.0, 0.0), "AUD": (1.25, 0.01, 0.09), "BRL": (2.9, 0.05, 0.14), "CAD": (1.2, 0.005, 0.06),
    "CHF": (0.96, -0.005, 0.07), "CLP": (610.0, 0.03, 0.11), "CNY": (6.3, 0.01, 0.03), "EUR": (0.86, 0.0, 0.07),
    "GBP": (0.68, 0.01, 0.08), "HKD": (7.8, 0.0, 0.003), "JPY": (110.0, 0.02, 0.08), "KRW": (1080.0, 0.02, 0.08),
    "MXN": (15.0, 0.025, 0.11), "NZD": (1.35, 0.015, 0.09), "PLN": (3.6, 0.005, 0.09), "TRY": (2.4, 0.12, 0.15),
    "TWD": (31.0, 0.0, 0.04), "ZAR": (12.0, 0.035, 0.14), "SEK": (8.0, 0.01, 0.09),
}
# fmt: on

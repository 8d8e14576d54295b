"""The calendars of regional indices, which are open on a weekday when any of their exchanges is."""

from typing import NamedTuple


class Region(NamedTuple):
    title: str
    exchanges: tuple[str, ...]


_NORTH_AMERICA = ("XNYS", "XTSE")
_EUROPE = (
    *("XAMS", "XBRU", "XCSE", "XDUB", "XETR", "XHEL", "XLIS", "XLON"),
    *("XLUX", "XMAD", "XMIL", "XOSL", "XPAR", "XSTO", "XSWX", "XWBO"),
)

# Stored definitions have these names. New York counts wherever some of a region's companies list only there.
REGIONS = {
    "north-america": Region("North America", _NORTH_AMERICA),
    "north-america-mexico": Region("North America with Mexico", (*_NORTH_AMERICA, "XMEX")),
    "north-america-europe": Region("North America and Europe", (*_NORTH_AMERICA, *_EUROPE)),
    "europe": Region("Developed Europe", _EUROPE),
    "europe-emerging": Region("Emerging Europe", ("ASEX", "XBUD", "XIST", "XPRA", "XWAR")),
    "latin-america": Region("Latin America", ("BVMF", "XBOG", "XBUE", "XLIM", "XMEX", "XSGO", "XNYS")),
    "israel": Region("Israel", ("XTAE", "XNYS")),
    "asia-pacific-ex-korea": Region("Developed Asia Pacific without Korea", ("XASX", "XHKG", "XNZE", "XSES", "XTKS")),
}

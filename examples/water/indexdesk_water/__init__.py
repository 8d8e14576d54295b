"""An example of an Index Desk extension. docs/extensions.md walks through it."""

from pathlib import Path

from indexdesk_water.data import WATER_USE
from indexdesk_water.rules import WaterStress
from methodologies.extension import Extension

extension = Extension(
    datasets=[WATER_USE],
    rule_kinds=[WaterStress],
    definitions=Path(__file__).parent / "definitions",
)

"""The first release's path to the volatility indices, kept for the programs that import it."""

from methodologies.definitions.files import SHIPPED, parse_series
from methodologies.definitions.loader import volatility_definition, volatility_ids
from methodologies.definitions.yaml_text import parse_yaml
from methodologies.volatility.definition import VolatilityDefinition

__all__ = ["FOLDER", "parse_volatility_definition", "volatility_definition", "volatility_ids"]

FOLDER = SHIPPED / VolatilityDefinition.kind


def parse_volatility_definition(text: str, origin: str) -> VolatilityDefinition:
    """The volatility index in a YAML text."""
    return parse_series(VolatilityDefinition, parse_yaml(text, origin), origin)

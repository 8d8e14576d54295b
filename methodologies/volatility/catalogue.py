"""The catalogue's volatility indices. They hold no securities, so they are listed apart from the others."""

from functools import cache
from pathlib import Path

from pydantic import ValidationError

from methodologies.definitions.yaml_text import parse_yaml
from methodologies.errors import DefinitionError
from methodologies.phrases import listing
from methodologies.volatility.definition import VolatilityDefinition

FOLDER = Path(__file__).parent.parent / "catalogue" / "volatility"


def parse_volatility_definition(text: str, origin: str) -> VolatilityDefinition:
    try:
        return VolatilityDefinition.model_validate(parse_yaml(text, origin))
    except ValidationError as error:
        lines = (
            f"{origin}: {'.'.join(map(str, problem['loc']))}: {problem['msg'].removeprefix('Value error, ')}."
            for problem in error.errors()
        )
        raise DefinitionError("\n".join(lines)) from None


@cache
def _definitions() -> dict[str, VolatilityDefinition]:
    found = (parse_volatility_definition(path.read_text("utf-8"), path.name) for path in sorted(FOLDER.glob("*.yaml")))
    return {definition.id: definition for definition in found}


def volatility_ids() -> list[str]:
    return list(_definitions())


def volatility_definition(index_id: str) -> VolatilityDefinition:
    """Never reads a path, so it is safe for an id that came from a request."""
    if index_id not in _definitions():
        raise DefinitionError(
            f"There is no volatility index {index_id!r}. The catalogue has {listing(_definitions())}."
        )
    return _definitions()[index_id]


def refuse_volatility_index(index_id: str) -> None:
    """For requests that make sense only for an equity index."""
    if index_id in _definitions():
        raise DefinitionError(
            f"{index_id} is a volatility index: it has no constituents, rebalances or divisor. "
            "Its values come from option quotes, with the vix command."
        )

"""A definition as a record keeps it: with the definitions that it rested on, so that later changes cannot reach it."""

from collections.abc import Iterable

from methodologies.definitions.catalogue import installed_catalogue
from methodologies.definitions.changes import Raw
from methodologies.definitions.loader import parse_definition
from methodologies.definitions.schema import Definition
from methodologies.errors import DefinitionError, ExtensionError
from methodologies.identity import Engine


def recorded_definition(raw: Raw, upstream: Iterable[Raw], engine: Engine, origin: str) -> Definition:
    """The definition in a record by `engine`, resting on the recorded `upstream` ones.

    A record from before these were kept has none, and rests on the installed catalogue's, as it did then.
    """
    try:
        catalogue = installed_catalogue().with_definitions(parse_definition(each, origin) for each in upstream)
        return catalogue.link(parse_definition(raw, origin))
    except DefinitionError as error:
        if changes := engine.extension_changes():
            raise ExtensionError(f"{' '.join(changes)} Install that version to calculate it again. {error}") from None
        raise

"""Short definitions to start an own index from, on any parent."""

from pathlib import Path
from typing import Any, NamedTuple

from methodologies.definitions.catalogue import Catalogue
from methodologies.definitions.files import read
from methodologies.definitions.loader import parse_definition
from methodologies.definitions.schema import Definition
from methodologies.errors import DefinitionError
from methodologies.phrases import listing

_FOLDER = Path(__file__).parents[1] / "templates"


class Template(NamedTuple):
    id: str
    name: str
    summary: str


def index_templates() -> list[Template]:
    """The templates that ship with the engine, by id."""
    found = (read(path) for path in sorted(_FOLDER.glob("*.yaml")))
    return [Template(raw["id"], raw["name"], raw["versions"][0]["summary"]) for raw in found]


def template_definition(template_id: str, parent: str, catalogue: Catalogue | None = None, **fields: Any) -> Definition:
    """A template's rules on the universe `parent`.

    `fields` replace the template's own, such as `id`, `name`, `calendar`, `currencies` and `base_date`.
    """
    paths = {path.stem: path for path in sorted(_FOLDER.glob("*.yaml"))}
    if template_id not in paths:
        raise DefinitionError(f"There is no template {template_id!r}. The templates are {listing(paths)}.")
    raw = read(paths[template_id])
    raw["versions"][0]["rules"][0]["universe"] = parent
    return parse_definition(raw | {"parent": parent} | fields, f"The template {template_id}", catalogue)

"""The base of everything that a definition is made of."""

from typing import Annotated, ClassVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

Slug = Annotated[str, StringConstraints(pattern=r"^[a-z0-9]+(-[a-z0-9]+)*$")]
Currency = Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")]
Percentage = Annotated[float, Field(ge=0, le=100)]


class Model(BaseModel):
    """Immutable, and a misspelt parameter is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Methodology(Model):
    """The document that a definition's sections refer to."""

    title: str
    edition: str


class SeriesDefinition(Model):
    """The base of each kind of index that holds no securities, such as a volatility index."""

    kind: ClassVar[str]
    advice: ClassVar[str] = ""
    """Tells someone who asks for its constituents where its values come from."""

    id: Slug
    name: str
    family: Slug
    family_title: str = ""
    methodology: Methodology

"""The base of everything that a definition is made of."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

Slug = Annotated[str, StringConstraints(pattern=r"^[a-z0-9]+(-[a-z0-9]+)*$")]
Currency = Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")]
Percentage = Annotated[float, Field(ge=0, le=100)]


class Model(BaseModel):
    """Immutable, and a misspelt parameter is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

"""Types of security, as a rule's parameter."""

from typing import Annotated

from pydantic import AfterValidator

from methodologies.data.schemas import SECURITY_TYPES
from methodologies.phrases import did_you_mean


def _are_known(names: tuple[str, ...]) -> tuple[str, ...]:
    if unknown := [name for name in names if name not in SECURITY_TYPES]:
        raise ValueError(f"there is no type of security {unknown[0]!r}.{did_you_mean(unknown[0], SECURITY_TYPES)}")
    return names


SecurityTypes = Annotated[tuple[str, ...], AfterValidator(_are_known)]

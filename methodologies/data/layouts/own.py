"""A person's own list of companies, or own score, in a sheet that was not made for us. The option `own` says which."""

from methodologies.data.reading.headers import IDENTIFIERS, NAMES

_FINDERS = ("company_id", *IDENTIFIERS)


def own_columns(headers: list[str], recognised: dict[int, str | None], own: str) -> dict[int, str | None]:
    """A column of names holds companies' names, which identify them if nothing else does.

    A score's one further column holds its values. Among several, the person must say which.
    """
    found = {at: target for at, target in recognised.items() if target != "name"}
    names = [at for at, header in enumerate(headers) if header in NAMES and at not in found]
    if names and not set(found.values()).intersection(_FINDERS):
        found[names[0]] = "identifier"
    others = [at for at in range(len(headers)) if at not in found and at not in names]
    if own == "score" and len(others) == 1 and "value" not in found.values():
        found[others[0]] = "value"
    return found

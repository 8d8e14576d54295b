"""The securities that people have chosen for identifiers. A choice lasts as long as its import stands."""

from typing import NamedTuple

from indexapp.marketdata.models import Import
from methodologies.host import normal_key


class Match(NamedTuple):
    security_id: str
    import_id: int


def key_of(identifier: str) -> str:
    return normal_key(f"match.{identifier}").removeprefix("match.") if identifier.strip() else ""


def remembered(import_ids: list[int] | None = None) -> dict[str, Match]:
    """By identifier, as the standing imports leave them, or those given. A later choice of nothing forgets one."""
    imports = Import.objects.filter(withdrawal=None) if import_ids is None else Import.objects.filter(pk__in=import_ids)
    taught = imports.exclude(aliases={}).order_by("pk").values_list("pk", "aliases")
    found = {key: Match(chosen, pk) for pk, aliases in taught for key, chosen in aliases.items()}
    return {key: match for key, match in found.items() if match.security_id}

"""What a definition takes from the one that it extends."""

from datetime import date
from typing import Any

from methodologies.definitions.changes import Raw, changed
from methodologies.errors import DefinitionError

_MADE_BY = "made by"
"""Under this key a version keeps its changes, so that a file which extends it can backdate them."""


def extended(base: Raw, raw: Raw, origin: str) -> Raw:
    """The `changes` of `raw` apply to each version of `base`, which may be empty, and its `versions` join them."""
    raw = dict(raw)
    changes = raw.pop("changes", [])
    if changes and not base:
        raise DefinitionError(f"{origin}: changes need something that the file extends.")
    versions = _backdated(base.get("versions", []), raw.pop("backdated_versions", []), origin)
    versions = [changed(each, _changes_for(each, changes, origin), origin) for each in versions]
    _move(versions, raw.pop("moved_versions", {}), origin)
    _reword(versions, raw.pop("summaries", {}), origin)
    own, inherited = raw.pop("versions", []), len(versions)
    if not isinstance(own, list) or not all(isinstance(version, dict) for version in own):
        raise DefinitionError(f"{origin}: versions must be a list of mappings.")
    for version in own:
        if "changes" in version and version.keys() & {"rules", "schedule"}:
            raise DefinitionError(f"{origin}: a version has either changes, or its own rules and schedule.")
        # Inherited versions that are dated later stay at the end, and take its changes too.
        later = [each for each in versions[len(versions) - inherited :] if _is_later(each, version, origin)]
        inherited, versions = len(later), versions[: len(versions) - len(later)]
        if "changes" in version and versions:
            whole = changed(versions[-1], version["changes"], origin)
            later = [changed(each, version["changes"], origin) for each in later]
            parts = {"rules": whole["rules"], "schedule": whole["schedule"], _MADE_BY: version["changes"]}
            version = parts | {key: value for key, value in version.items() if key != "changes"}
        versions += [version, *later]
    return base | raw | {"versions": versions}


def finished(raw: Raw) -> Raw:
    """What `extended` gives, without what only a further extension needs."""
    versions = [{key: value for key, value in each.items() if key != _MADE_BY} for each in raw["versions"]]
    return raw | {"versions": versions}


def _backdated(versions: list[Raw], days: Any, origin: str) -> list[Raw]:
    """The versions of these dates are gone, and their changes hold from the start."""
    known = [version.get("effective") for version in versions if _MADE_BY in version]
    if not isinstance(days, list) or not all(day in known for day in days):
        raise DefinitionError(f"{origin}: backdated_versions lists the dates of inherited versions that have changes.")
    kept: list[Raw] = []
    for version in versions:
        if version.get("effective") in days:
            kept = [changed(each, version[_MADE_BY], origin) for each in kept]
        else:
            kept.append(version)
    return kept


def _is_later(inherited: Raw, own: Raw, origin: str) -> bool:
    return _day(inherited.get("effective", date.min), origin) > _day(own.get("effective", date.max), origin)


def _reword(versions: list[Raw], summaries: Any, origin: str) -> None:
    dated = {version.get("effective"): version for version in versions}
    if not isinstance(summaries, dict) or not summaries.keys() <= dated.keys():
        raise DefinitionError(f"{origin}: summaries maps the dates of inherited versions to new summaries.")
    for day, summary in summaries.items():
        dated[day]["summary"] = summary


def _changes_for(version: Raw, changes: Any, origin: str) -> Any:
    """A change with `since` reaches only the versions from that day on, and one with `before` only the earlier ones."""
    if not isinstance(changes, list) or not all(isinstance(change, dict) for change in changes):
        return changes
    effective = _day(version.get("effective", date.min), origin)
    return [
        {key: value for key, value in change.items() if key not in ("since", "before")}
        for change in changes
        if _day(change.get("since", date.min), origin) <= effective < _day(change.get("before", date.max), origin)
    ]


def _day(text: Any, origin: str) -> date:
    try:
        return date.fromisoformat(str(text))
    except ValueError:
        raise DefinitionError(f"{origin}: {text!r} is not a date written as YYYY-MM-DD.") from None


def _move(versions: list[Raw], moves: Any, origin: str) -> None:
    dated = {version.get("effective"): version for version in versions}
    if not isinstance(moves, dict) or not moves.keys() <= dated.keys():
        raise DefinitionError(f"{origin}: moved_versions maps the dates of inherited versions to new dates.")
    for old, new in moves.items():
        dated[old]["effective"] = new

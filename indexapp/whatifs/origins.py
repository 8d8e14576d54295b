"""The rules that a what-if started from, and whether its base still has them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.indices.catalogue import definition_of
from indexapp.indices.installation import installation
from indexapp.whatifs import drafts, edits
from indexapp.whatifs.models import WhatIf, parsed
from indexapp.whatifs.wording import Wording
from methodologies import Definition, DefinitionError, Difference
from methodologies.host import definition_hash, in_currencies, listing, shipped_definition

SIDES = ("whatif", "base")
_LATER_SETTINGS = ("parent_deletions", "spin_offs_join_after", "domicile_changes")


def origin_of(whatif: WhatIf) -> Definition:
    return parsed(whatif.origin) if whatif.origin else _recovered(whatif)


def origin_of_file(imported: Definition, base: Definition, extends: str = "") -> Definition:
    """A file of the base itself starts from the last of the base's versions that it has; any other, from the latest."""
    dates = {version.effective for version in imported.versions}
    if base.id == extends and not installation().is_own(base.id):
        return drafts.latest_rules(shipped_definition(base.id))
    if base.id == imported.id and dates != {None}:
        return drafts.as_it_stood(base, [each for each in base.versions if each.effective in dates][-1])
    return drafts.latest_rules(base)


def _recovered(whatif: WhatIf) -> Definition:
    """Release 0.1.0 did not store it, but logged when the what-if was started, and the hash of a clone."""
    started = audit.history(whatif).get(action="whatif.created")
    earlier = [each for each in installation().records.get(whatif.base_id, []) if each.adopted_at < started.at]
    base = parsed(earlier[-1].definition) if earlier else shipped_definition(whatif.base_id)
    for version in reversed(base.versions):
        if definition_hash(cloned := drafts.as_it_stood(base, version)) == started.details["definition_hash"]:
            return cloned
    # If this release has corrected the base since, the what-if itself or a comparison may still hold it as it was.
    own = whatif.definition
    kept = (drafts.latest_rules(parsed(each)) for each in whatif.comparisons.values_list("base", flat=True))
    for candidate in (own, *kept) if started.summary.startswith("Started from") else ():
        if definition_hash(candidate) == started.details["definition_hash"]:
            return candidate
    # That release had none of these settings, so to lack them is no edit of the what-if's.
    return in_currencies(origin_of_file(own, base), ()).model_copy(update=dict.fromkeys(_LATER_SETTINGS))


@dataclass(frozen=True)
class Choice:
    """A conflict, in words."""

    key: str
    place: str
    origin: str
    whatif: str
    base: str


class BaseComparison:
    """A what-if beside the rules that it started from, and beside its base's latest."""

    def __init__(self, whatif: WhatIf) -> None:
        self.own, self.origin, self.base = whatif.definition, origin_of(whatif), definition_of(whatif.base_id)
        self.latest, self._is_new_index = drafts.latest_rules(self.base), whatif.is_new_index

    @cached_property
    def base_changes(self) -> list[Difference]:
        """The what-if is stale if there are any. A new index does not follow its base."""
        return [] if self._is_new_index else drafts.differences(self.origin, self.latest)

    @property
    def base_hash(self) -> str:
        return definition_hash(self.latest)

    @cached_property
    def conflicts(self) -> list[Choice]:
        words = Wording(self.origin, self.latest, self.own)
        return [
            Choice(
                each.key,
                words.place(each.path),
                *(words.value(each.path, value) or "None" for value in (each.origin, each.own, each.other)),
            )
            for each in edits.conflicts_between(self.origin, self.own, self.latest)
        ]

    def what_changed(self) -> str:
        return " ".join(each.sentence for each in self.base_changes)

    def up_to_date(self, keep: Mapping[str, str]) -> Definition:
        """The what-if's edits on the base's latest rules. `keep` names one of `SIDES` for each conflict's key."""
        if unknown := sorted(set(keep) - {each.key for each in self.conflicts}):
            raise InvalidInput(f"There is no conflict at {listing(unknown)}.")
        if unsettled := [each for each in self.conflicts if keep.get(each.key) not in SIDES]:
            sentences = (f"{each.place} is “{each.whatif}” here and “{each.base}” in the base." for each in unsettled)
            raise Refused(f"Choose which to keep where both have changed. {' '.join(sentences)}")
        try:
            return edits.merged(self.origin, self.own, self.latest, lambda each: keep[each.key] == "whatif")
        except DefinitionError as error:
            raise Refused(
                f"The what-if's edits and the base's changes do not make a whole index. {error} "
                "Edit the what-if so that they do, or start a new one."
            ) from None

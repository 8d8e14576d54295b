"""Starting a what-if, and changing it."""

from collections.abc import Callable, Mapping

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.installation import installation
from indexapp.indices.schedule import business_days
from indexapp.whatifs import drafts
from indexapp.whatifs.models import Status, WhatIf
from indexapp.whatifs.origins import BaseComparison, origin_of, origin_of_file
from indexapp.whatifs.permissions import locked
from indexapp.whatifs.proposals import require_known_components, require_same_upstream
from methodologies import Definition
from methodologies.host import definition_hash, definition_json, from_yaml, listing


def clone(user: User, base_id: str, title: str = "", *, held_back: bool = False) -> WhatIf:
    """From the base's latest rules.

    With `held_back`, its edits are those of the release's versions that the base has not taken. It starts stale, so
    that bringing it up to date adds the committee's own changes.
    """
    require_role(user, Role.ANALYST, action="start a what-if")
    base = definition_of(base_id)
    source = origin = drafts.latest_rules(base)
    if held_back:
        if not (versions := installation().held_back.get(base_id)):
            raise InvalidInput(f"No version of the release is held back from the {base.name}.")
        taken = [each for each in base.versions if not installation().record_of(base_id, each)]
        source, origin = drafts.as_it_stood(base, versions[-1]), drafts.as_it_stood(base, taken[-1])
    started = f"Started from {'the version that the release has for ' if held_back else ''}the {base.name}."
    return start(user, title or f"What-if on the {base.name}", base_id, source, origin, started)


def import_yaml(user: User, content: bytes, filename: str, base_id: str = "", title: str = "") -> WhatIf:
    """With no `base_id`, the base is the index with the file's id, or else the one that it extends."""
    require_role(user, Role.ANALYST, action="start a what-if")
    definition, extends = from_yaml(content, filename, installation().catalogue)
    require_same_upstream(definition, filename)
    base_id = base_id or (definition.id if definition.id in index_ids() else extends)
    if not base_id:
        raise InvalidInput(f"{filename} neither has the id of an index nor extends one. Choose a base to compare with.")
    origin = origin_of_file(definition, definition_of(base_id), extends)
    return start(user, title or definition.name, base_id, definition, origin, f"Imported from {filename}.")


@transaction.atomic
def start(
    user: User,
    title: str,
    base_id: str,
    definition: Definition,
    origin: Definition,
    summary: str,
    *,
    is_new_index: bool = False,
) -> WhatIf:
    """The caller has checked the person's role."""
    whatif = WhatIf.objects.create(
        is_new_index=is_new_index,
        title=" ".join(title.split())[:200],
        base_id=base_id,
        draft=_checked(definition),
        origin=definition_json(origin),
        created_by=user,
    )
    whatif.editors.add(user)
    audit.record(user, "whatif.created", whatif, summary, definition_hash=definition_hash(definition))
    return whatif


@transaction.atomic
def edit(user: User, whatif: WhatIf, change: Callable[[Definition], Definition]) -> WhatIf:
    """`change` is one of the functions in `drafts`. If it changes anything, a proposal ends with its approvals."""
    whatif = locked(user, "edit", whatif)
    before = whatif.definition
    after = change(before)
    if (draft := _checked(after)) == whatif.draft:
        return whatif
    summary = " ".join(each.sentence for each in drafts.differences(before, after)) or "Changed the definition."
    audit.record(user, "whatif.edited", whatif, summary, definition_hash=definition_hash(after))
    return _redrafted(user, whatif, draft)


@transaction.atomic
def bring_up_to_date(user: User, whatif: WhatIf, keep: Mapping[str, str] | None = None, base_hash: str = "") -> WhatIf:
    """Make the what-if's edits on its base's latest rules. A proposal ends with its approvals.

    `keep` says "whatif" or "base" for each conflict's key. `base_hash` names the base that the person was shown.
    """
    whatif = locked(user, "update", whatif)
    against_base = BaseComparison(whatif)
    if not against_base.base_changes:
        raise Refused("This what-if is up to date with its base.")
    if base_hash and base_hash != against_base.base_hash:
        raise Refused("Nothing was done, because the base has changed again since you opened this. Review it again.")
    after = against_base.up_to_date(keep := keep or {})
    kept = [
        f"Kept the base's {each.place}, “{each.base}”."
        if keep[each.key] == "base"
        else f"Kept the what-if's {each.place}, “{each.whatif}”."
        for each in against_base.conflicts
    ]
    summary = " ".join([f"Brought it up to date. In the base: {against_base.what_changed()}", *kept])
    audit.record(user, "whatif.updated", whatif, summary, definition_hash=definition_hash(after))
    whatif.origin = definition_json(against_base.latest)
    return _redrafted(user, whatif, _checked(after))


def _redrafted(user: User, whatif: WhatIf, draft: str) -> WhatIf:
    end_proposal(whatif, "the definition changed")
    whatif.origin = whatif.origin or definition_json(origin_of(whatif))
    whatif.draft, whatif.changed_at = draft, timezone.now()
    if whatif.is_new_index:
        whatif.title = whatif.definition.name[:200]
    whatif.editors.add(user)
    whatif.save()
    return whatif


@transaction.atomic
def discard(user: User, whatif: WhatIf) -> WhatIf:
    whatif = locked(user, "discard", whatif)
    end_proposal(whatif, "the what-if was discarded")
    whatif.status = Status.DISCARDED
    whatif.save()
    audit.record(user, "whatif.discarded", whatif, "Discarded the what-if.")
    return whatif


def end_proposal(whatif: WhatIf, cause: str) -> None:
    """Back to a draft. The caller saves it."""
    if whatif.status == Status.SUBMITTED:
        names = [approval.approver.username for approval in whatif.valid_approvals()]
        voided = f" and voided the approval of {listing(names)}" if names else ""
        audit.record(None, "whatif.proposal_ended", whatif, f"Ended the proposal{voided}, because {cause}.")
        whatif.status, whatif.proposal, whatif.effective, whatif.round = Status.DRAFT, "", None, whatif.round + 1


def _checked(definition: Definition) -> str:
    """As JSON text, once what the schema cannot know has been checked."""
    business_days(definition.calendar)
    require_known_components(definition)
    if len(set(definition.currencies)) < len(definition.currencies):
        raise InvalidInput("A currency is listed twice.")
    if "\\u0000" in (text := definition_json(definition)):
        raise InvalidInput("A value holds a null character.")
    return text

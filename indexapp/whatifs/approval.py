"""A proposed version or new index as its approvers are shown it."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import pairwise

from indexapp.core.errors import Refused
from indexapp.core.names import exchange_name, universe_name
from indexapp.indices.catalogue import definition_of, resting_on_index
from indexapp.indices.installation import installation
from indexapp.rebalances.upstream import dependants_of
from indexapp.signing.proposal import Proposal, Term
from indexapp.whatifs import drafts, proposals
from indexapp.whatifs.edits import edits_between
from indexapp.whatifs.models import Status, WhatIf
from indexapp.whatifs.wording import Wording, title_of
from methodologies import Definition
from methodologies.host import counted, listing, number


class WhatIfProposal(Proposal):
    noun = "what-if"

    def __init__(self, whatif: WhatIf) -> None:
        super().__init__(whatif)
        self.whatif = whatif

    @property
    def digest(self) -> str:
        return self.whatif.proposal_hash

    @property
    def round(self) -> int:
        return self.whatif.round

    def makers(self) -> dict[int, str]:
        return dict.fromkeys(self.whatif.editors.values_list("pk", flat=True), "You edited or proposed this what-if")

    def why_closed(self) -> str:
        status = self.whatif.status
        if status == Status.SUBMITTED:
            return ""
        return f"You can approve a what-if only while its status is submitted; this one is {status}."

    def why_stale(self) -> str:
        return self._stale

    @cached_property
    def _stale(self) -> str:
        try:
            proposals.require_current_proposal(self.whatif)
        except Refused as error:
            return str(error)
        return ""

    def describe(self) -> list[Term]:
        proposed, effective, base = self.whatif.proposed, self.whatif.effective, definition_of(self.whatif.base_id)
        if proposed is None:
            return []
        terms = (
            _of_version(base, proposed, effective)
            if effective
            else _of_index(None if self.whatif.is_new_index else base, proposed)
        )
        return [*terms, Term("Definition", self.digest)]


def _of_index(base: Definition | None, proposed: Definition) -> Iterator[Term]:
    """With no base to differ from, every rule is shown."""
    yield Term("Becomes", f"The new index {proposed.name}, with the id {proposed.id}")
    yield Term("Summary", proposed.versions[-1].summary)
    yield Term("Universe", universe_name(proposed.parent))
    yield Term("Calendar", exchange_name(proposed.calendar))
    yield Term("Currencies", listing(proposed.currencies))
    if earlier := len(proposed.versions) - 1:
        yield Term("History", f"{counted(earlier, 'earlier version')}, as the definition has them", warning=True)
    if base is None:
        words = Wording(proposed)
        yield Term("Base", f"{number(proposed.base_value)} on {proposed.base_date}")
        yield from (Term(title_of(item), words.sentence(item)) for item in drafts.items_of(proposed))
        return
    yield Term("Rules", f"The latest of the {base.name}, which stays as it is, but for any differences below")
    yield from _differences("Differs", drafts.latest_rules(base), proposed)


def _of_version(base: Definition, proposed: Definition, effective: date) -> Iterator[Term]:
    yield Term("Becomes", f"A version of the {base.name}, for events from {effective}")
    yield Term("Summary", proposed.version_on(effective).summary)
    yield from _differences(f"From {effective}", _on(base, effective), _on(proposed, effective))
    for day in proposals.replaced_dates(base, effective):
        if day == effective:
            yield Term("Joins", f"The version already adopted for {day}. One version then holds both sets of changes")
        else:
            text = f"The version adopted for {day} keeps its date and its other changes, and takes this change too"
            yield Term("Later version", text, warning=True)
            yield from _differences(f"From {day}", _on(base, day), _on(proposed, day))
    if base.version_on(effective) != base.versions[-1]:
        yield Term("Comparison", f"It back-tested the rules from {base.versions[-1].effective}, not those before")
    yield from _undone(base, proposed, effective)
    own = proposals.open_rebalances(base.id, effective)
    own += proposals.redirected_rebalances(proposed, effective)
    names = [str(each) for each in dict.fromkeys([*own, *(other for each in own for other in dependants_of(each))])]
    text = "\n".join([*names, "Any approvals are voided."]) if names else "No open rebalance"
    yield Term("Recalculated", text, warning=bool(names))
    if composites := sorted(each.name for each in resting_on_index(base.id)):
        yield Term("Also counts in", listing(composites))


def _on(definition: Definition, day: date) -> Definition:
    return drafts.as_it_stood(definition, definition.version_on(day))


def _differences(label: str, before: Definition, after: Definition) -> Iterator[Term]:
    words = Wording(before, after)
    for edit in edits_between(before, after):
        was, now = drafts.sides_of(edit, words)
        change = f"becomes {now or 'none'}"
        if edit.before is None:
            change = f"is added: {now}"
        elif edit.after is None:
            change = "is removed"
        yield Term(label, f"{words.place(edit.path)} {change}", was or "none")


def _undone(base: Definition, proposed: Definition, effective: date) -> Iterator[Term]:
    """The committee's earlier decisions that this one reverses, or overrides before they have applied."""
    for previous, version in pairwise(base.versions):
        if version.effective is None or not installation().record_of(base.id, version):
            continue
        decided = edits_between(drafts.as_it_stood(base, previous), drafts.as_it_stood(base, version))
        before, after = (_on(each, max(effective, version.effective)) for each in (base, proposed))
        pending = version.effective >= effective
        if places := [
            Wording(before, after).place(edit.path)
            for edit in edits_between(before, after)
            if any(edit.overlaps(each) and (pending or edit.after == each.before) for each in decided)
        ]:
            text = f"What the committee's version of {version.effective} decided on {listing(places)}"
            yield Term("Overrides", text, warning=True)

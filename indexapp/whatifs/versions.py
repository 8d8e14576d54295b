"""What a form or an API call names, so that it is refused if the what-if has changed since it was opened."""

from indexapp.core.names import parameter_name
from indexapp.core.versions import Version
from indexapp.whatifs.drafts import items_of
from indexapp.whatifs.edits import OF_SETTINGS, SETTINGS
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.wording import Wording, label_of, title_of

_ACTIONS = tuple(f"whatif.{each}" for each in ("edited", "updated", "proposed", "rejected", "adopted", "discarded"))


def version_of(whatif: WhatIf) -> Version:
    """Of the whole what-if."""
    version, fields = whatif.definition.versions[-1], _settings(whatif)
    for item in items_of(whatif.definition):
        name = f"“{title_of(item)}”"
        # The line break keeps the text from being quoted.
        fields[f"{name} ({item.id})" if name in fields else name] = f"{item.model_dump_json()}\n"
    fields["The list of rules"] = "\n".join(f"{rule.id}\n" for rule in version.rules)
    return _with_status(whatif, fields)


def version_of_settings(whatif: WhatIf) -> Version:
    return _with_status(whatif, _settings(whatif))


def version_of_item(whatif: WhatIf, item_id: str) -> Version:
    """Of one rule or schedule entry, whose form cannot lose an edit to any other."""
    words, fields = Wording(), {}
    for item in (each for each in items_of(whatif.definition) if each.id == item_id):
        for name, value in item.model_dump(mode="json").items():
            fields[label_of(name)] = words.value((item_id, name), value)
        fields["Kind"] = parameter_name(item.kind)
    return _with_status(whatif, fields)


def _settings(whatif: WhatIf) -> dict[str, str]:
    words, values = Wording(), whatif.definition.model_dump(mode="json", include=set(SETTINGS))
    return {label_of(name): words.value((OF_SETTINGS, name), value) for name, value in values.items()}


def _with_status(whatif: WhatIf, fields: dict[str, str]) -> Version:
    state = {"The status": whatif.status}
    if whatif.proposal:
        state["The proposal"] = f"{whatif.round}\n{whatif.proposal_hash}"
    return Version(whatif, state | fields, _ACTIONS)

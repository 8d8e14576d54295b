"""Who may take which step now. Services enforce this, and pages use it to offer only the steps that would work."""

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core.errors import NotAllowed, Refused
from indexapp.signing.services import require_signer
from indexapp.whatifs.approval import WhatIfProposal
from indexapp.whatifs.models import Status, WhatIf
from methodologies.host import listing

_OPEN = (Status.DRAFT, Status.SUBMITTED)
_STEPS = {
    "edit": ((Role.ANALYST,), _OPEN),
    "compare": ((Role.ANALYST, Role.APPROVER), _OPEN),
    "discard": ((Role.ANALYST,), _OPEN),
    "update": ((Role.ANALYST,), _OPEN),
    "propose": ((Role.ANALYST,), (Status.DRAFT,)),
    "approve": ((Role.APPROVER,), (Status.SUBMITTED,)),
    "reject": ((Role.APPROVER,), (Status.SUBMITTED,)),
}


def require(user: User, step: str, whatif: WhatIf) -> None:
    roles, statuses = _STEPS[step]
    require_role(user, *roles, action=f"{step} a what-if")
    if whatif.status not in statuses:
        raise Refused(
            f"You can {step} a what-if only while its status is {listing(statuses, 'or')}; this one is {whatif.status}."
        )
    if step == "approve":
        require_signer(user, WhatIfProposal(whatif))


def refusal(user: User, step: str, whatif: WhatIf) -> str:
    """Why the step is not open to this person; empty if it is."""
    try:
        require(user, step, whatif)
    except (NotAllowed, Refused) as error:
        return str(error)
    return ""


def refusals(user: User, whatif: WhatIf) -> dict[str, str]:
    return {step: refusal(user, step, whatif) for step in _STEPS}


def open_steps(user: User, whatif: WhatIf) -> set[str]:
    return {step for step, why in refusals(user, whatif).items() if not why}


def locked(user: User, step: str, whatif: WhatIf) -> WhatIf:
    """The what-if as it is now, held until the transaction ends, if this person may take the step."""
    whatif = WhatIf.objects.select_for_update(no_key=True).get(pk=whatif.pk)
    require(user, step, whatif)
    return whatif

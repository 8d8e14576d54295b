"""Who may take which step now. Services enforce this, and pages use it to offer only the steps that would work."""

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core.errors import NotAllowed, Refused
from indexapp.whatifs.models import Status, WhatIf
from methodologies.phrases import listing

_OPEN = (Status.DRAFT, Status.SUBMITTED)
_STEPS = {
    "edit": ((Role.ANALYST,), _OPEN),
    "compare": ((Role.ANALYST, Role.APPROVER), _OPEN),
    "discard": ((Role.ANALYST,), _OPEN),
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
        if whatif.editors.filter(pk=user.pk).exists():
            raise NotAllowed("You edited or proposed this what-if, so someone else must approve it.")
        if whatif.valid_approvals().filter(approver=user).exists():
            raise Refused("You have approved this definition already; it needs another approver.")


def refusal(user: User, step: str, whatif: WhatIf) -> str:
    """Why the step is not open to this person; empty if it is."""
    try:
        require(user, step, whatif)
    except (NotAllowed, Refused) as error:
        return str(error)
    return ""


def open_steps(user: User, whatif: WhatIf) -> set[str]:
    return {step for step in _STEPS if not refusal(user, step, whatif)}


def locked(user: User, step: str, whatif: WhatIf) -> WhatIf:
    """The what-if as it is now, held until the transaction ends, if this person may take the step."""
    whatif = WhatIf.objects.select_for_update(no_key=True).get(pk=whatif.pk)
    require(user, step, whatif)
    return whatif

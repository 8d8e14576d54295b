"""Who may do what."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponseBase

from indexapp.accounts.models import Role, User
from indexapp.core.errors import NotAllowed
from methodologies.host import listing

COMMITTEE = (Role.ANALYST, Role.APPROVER, Role.AUDITOR)

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


def require_role(user: User | AnonymousUser, *roles: str, action: str = "do this") -> User:
    """Return the person if they are active and hold any of the roles; otherwise raise NotAllowed."""
    if not isinstance(user, User) or not user.is_active:
        raise NotAllowed(f"Sign in to {action}.")
    if not user.has_role(*roles):
        held = " and ".join(user.roles) or "none"
        yours = f"your roles are {held}" if len(user.roles) > 1 else f"your role is {held}"
        raise NotAllowed(f"You need the {listing(roles, 'or')} role to {action}; {yours}.")
    return user


def require_admin(actor: User | None, action: str) -> None:
    """An actor of None is the operator at the shell, who needs no role."""
    if actor:
        require_role(actor, Role.ADMIN, action=action)


def role_required(*roles: str) -> Callable[[View], View]:
    """Decorate a function view that only people with one of the roles may use."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require_role(request.user, *roles, action="use this page")
            return view(request, *args, **kwargs)

        return cast(View, guarded)

    return decorate


committee_only = role_required(*COMMITTEE)


def signed_in(request: HttpRequest) -> User:
    """The request's person, typed as one."""
    if not isinstance(request.user, User):
        raise NotAllowed("Sign in to use this page.")
    return request.user

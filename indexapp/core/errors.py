"""The ways a service says no. Each message is a sentence for the person who asked."""

from django.core.exceptions import PermissionDenied


class Refused(Exception):
    """A rule of the workflow forbids this now (HTTP 409)."""


class StaleVersion(Refused):
    """The thing has changed since the person opened it (HTTP 412)."""


class NotAllowed(PermissionDenied):
    """This person may not do this (HTTP 403)."""


class InvalidInput(Exception):
    """The request itself is wrong (HTTP 400)."""


class TooLarge(Exception):
    """An upload is over a limit, and the rest of it is not read (HTTP 413)."""

"""The error that stops an index's levels."""

from datetime import date

from methodologies.errors import DataError


class LevelError(DataError):
    """`day` is the first day that cannot be calculated. `security_id` is blank if no one security is the cause."""

    def __init__(self, message: str, security_id: str, day: date) -> None:
        super().__init__(message, security_id, day)
        self.security_id, self.day = security_id, day

    def __str__(self) -> str:
        return str(self.args[0])

"""A limit on each token's requests in a minute of the clock. The count is in the database, so all servers share it."""

from django.conf import settings
from django.db import connection
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from indexapp.accounts.models import Token

# A count is not worth waiting for the disk; inside a larger transaction, though, that must not be switched off.
_COUNT = """
UPDATE accounts_token
SET uses_that_minute = CASE WHEN last_used >= %(minute)s THEN uses_that_minute + 1 ELSE 1 END,
    last_used = greatest(last_used, %(minute)s)
WHERE id = %(token)s
RETURNING uses_that_minute, CASE WHEN %(alone)s THEN set_config('synchronous_commit', 'off', true) END
"""


class TokenThrottle(BaseThrottle):
    """Browser sessions are not limited."""

    def allow_request(self, request: Request, view: object) -> bool:
        if not isinstance(request.auth, Token):
            return True
        now = timezone.now()
        self._seconds_left = 60 - now.second
        minute = now.replace(second=0, microsecond=0)
        with connection.cursor() as cursor:
            cursor.execute(_COUNT, {"minute": minute, "token": request.auth.pk, "alone": connection.get_autocommit()})
            return bool(cursor.fetchone()[0] <= settings.API_REQUESTS_A_MINUTE)

    def wait(self) -> float:
        return self._seconds_left

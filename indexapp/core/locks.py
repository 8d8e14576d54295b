from django.db import connection
from django.db.transaction import TransactionManagementError


def lock_until_commit(subject: str) -> None:
    """Wait until no other transaction is working on the subject, and keep others waiting until this one ends."""
    if not connection.in_atomic_block:
        raise TransactionManagementError(f"A lock on {subject!r} lasts for a transaction; open one first.")
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [subject])

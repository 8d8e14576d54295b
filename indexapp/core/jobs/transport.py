"""kombu's SQLAlchemy transport, made to pick messages up quickly and to leave none behind."""

import json
from queue import Empty
from typing import Any

from kombu.transport import sqlalchemy as kombu_sql
from sqlalchemy import Engine, create_engine, text

TAKE_OLDEST = text("""
DELETE FROM kombu_message WHERE id = (
    SELECT message.id FROM kombu_message message JOIN kombu_queue queue ON queue.id = message.queue_id
    WHERE queue.name = :queue ORDER BY message.id LIMIT 1 FOR UPDATE OF message SKIP LOCKED
) RETURNING payload
""")


class Channel(kombu_sql.Channel):
    def _engine_from_config(self) -> Engine:
        # Autocommit, because kombu otherwise leaves its reads idle in a transaction, which holds up vacuuming.
        return create_engine(self.connection.client.hostname, pool_pre_ping=True, isolation_level="AUTOCOMMIT")

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        try:
            payload = self.session.execute(TAKE_OLDEST, {"queue": queue}).scalar()
        finally:
            self.session.close()
        if payload is None:
            raise Empty
        return json.loads(payload)

    def close(self) -> None:
        super().close()  # type: ignore[no-untyped-call]
        if self._session is not None:
            self._session.close()


class Transport(kombu_sql.Transport):
    Channel = Channel
    polling_interval = 0.1

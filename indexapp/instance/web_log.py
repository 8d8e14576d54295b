from typing import Any

from gunicorn import glogging

from indexapp.core.logs import JsonLines


class Logger(glogging.Logger):  # type: ignore[misc]
    """Gives gunicorn's own lines the application's format."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(JsonLines())

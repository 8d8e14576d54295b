import importlib.util
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.core.exceptions import ImproperlyConfigured
from django.core.files.storage import FileSystemStorage

SCRIPT = "plotly.min.js"


class _PlotlyStorage(FileSystemStorage):
    prefix = "plotly"


class PlotlyFinder(BaseFinder):
    """Offers the plotly package's own script as `plotly/plotly.min.js`, so that both sides have one version."""

    def __init__(self) -> None:
        package = importlib.util.find_spec("plotly")
        if package is None or package.origin is None:
            raise ImproperlyConfigured("The plotly package is not installed.")
        self.storage = _PlotlyStorage(Path(package.origin).parent / "package_data")

    def find(self, path: str, find_all: bool = False, **kwargs: Any) -> Any:
        if path != f"{self.storage.prefix}/{SCRIPT}":
            return []
        return [self.storage.path(SCRIPT)] if find_all else self.storage.path(SCRIPT)

    def list(self, ignore_patterns: Iterable[str] | None) -> Iterator[tuple[str, FileSystemStorage]]:
        yield SCRIPT, self.storage

import tomllib
from dataclasses import replace

import pytest

from indexapp.indices import installation
from indexapp.marketdata import snapshots
from methodologies import installed_catalogue
from methodologies.installed import ENTRY_POINTS, installed_extensions
from tests.extensions.water import EXAMPLE


class Package:
    """The example as pip would leave it, in this process. Each change is followed by what a restart forgets."""

    def __init__(self, folder, monkeypatch):
        self._project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
        self._record, self._monkeypatch = folder / "indexdesk_water-1.0.dist-info", monkeypatch
        self._record.mkdir(parents=True)
        (self._record / "METADATA").write_text("Name: {name}\nVersion: {version}\n".format(**self._project))
        monkeypatch.syspath_prepend(folder)
        monkeypatch.syspath_prepend(EXAMPLE)

    def install(self, **changes):
        """`changes` are to its dataset."""
        import indexdesk_water

        datasets = [replace(indexdesk_water.WATER_USE, **changes)]
        self._monkeypatch.setattr(indexdesk_water, "extension", replace(indexdesk_water.extension, datasets=datasets))
        points = (f"{name} = {value}\n" for name, value in self._project["entry-points"][ENTRY_POINTS].items())
        self._restart(f"[{ENTRY_POINTS}]\n{''.join(points)}")
        return datasets[0]

    def uninstall(self):
        self._restart("")

    def _restart(self, entry_points):
        (self._record / "entry_points.txt").write_text(entry_points)
        for cached in (installed_extensions, installed_catalogue, installation._assembled, snapshots._market):
            cached.cache_clear()


@pytest.fixture
def package(tmp_path, monkeypatch):
    found = Package(tmp_path / "site", monkeypatch)
    found.install()
    yield found
    found.uninstall()

import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from indexapp.instance.home import SOURCE_ROOT

PROJECT = tomllib.loads((SOURCE_ROOT / "pyproject.toml").read_text())["project"]


def pins(file):
    """Versions by name. A line that is no exact pin, such as a registry's address, is an error."""
    versions = {}
    for line in (SOURCE_ROOT / file).read_text().splitlines():
        if line.startswith("-r "):
            versions |= pins(line.removeprefix("-r "))
        elif not line.startswith("#"):
            name, version = line.split("==")
            versions[name] = version
    return versions


@pytest.mark.parametrize(
    ("file", "declared"),
    [("requirements.txt", PROJECT["dependencies"]), ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"])],
)
def test_what_is_declared_is_pinned_within_its_range(file, declared):
    pinned = pins(file)
    for requirement in map(Requirement, declared):
        assert pinned[canonicalize_name(requirement.name)] in requirement.specifier, requirement


def test_what_a_pinned_package_always_needs_is_pinned():
    pinned = pins("requirements.txt")
    needs = [Requirement(line) for name in pinned for line in metadata.requires(name) or []]
    assert {canonicalize_name(need.name) for need in needs if not need.marker} <= pinned.keys()

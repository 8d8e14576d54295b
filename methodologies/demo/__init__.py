"""A seeded market of fictional companies, for new instances and for tests."""

from methodologies.demo.regions import REGIONS
from methodologies.demo.world import DEFAULT_SEED, generate

REGION_NAMES = tuple(region.name for region in REGIONS)

__all__ = ["DEFAULT_SEED", "REGION_NAMES", "generate"]

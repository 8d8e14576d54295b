import pytest

from tests.closes.market import daily_sample


@pytest.fixture
def live(empty_desk):
    """A committee whose index has been live from 2025-04-30 to 2025-05-06."""
    empty_desk.load(daily_sample())
    assert empty_desk.published().status == "effective"
    return empty_desk

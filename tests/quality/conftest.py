import pytest


@pytest.fixture
def jobs_left_queued():
    return []

import pytest

from tests.days.centre import at


@pytest.fixture(autouse=True)
def _before_the_shifts():
    """Outcomes can be recorded only for a day that has come, and nothing has begun at midnight."""
    with at("00:00"):
        yield

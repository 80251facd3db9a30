from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import require

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The real maps and benchmarks, which lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    require(folder.is_dir(), "../shared/data is absent")
    return folder

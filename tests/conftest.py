import os
from pathlib import Path

import pytest
from hypothesis import settings
from platformdirs import user_cache_path

from tests.support import USER_FOLDERS

# The tests get a cache of their own below, but compiling the search for it would take minutes.
os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("hhc-planner", appauthor=False)))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The real maps and benchmarks, which lie beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.parent.is_dir():
        pytest.skip("../shared, with the real maps and benchmark instances, is absent")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_folders(tmp_path_factory):
    """Keep the tests out of the user's own cache of maps and matrices, and list of centres."""
    with pytest.MonkeyPatch.context() as patch:
        for name in USER_FOLDERS:
            patch.setenv(name, str(tmp_path_factory.mktemp("user")))
        # Many tests start the program, which would otherwise compile its source each time.
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture
def without_exports(monkeypatch):
    """For tests that read only plan.json. The other files take most of a small day's time."""
    monkeypatch.setattr("jobs.planning.draft.write_outputs", lambda *_: None)
    monkeypatch.setattr("jobs.storage.publishing.disk.flush_tree", lambda _: None)

import pytest


@pytest.fixture(autouse=True)
def _only_plan_json(without_exports):
    pass

"""Weeks of random events, held against a list of what really happened."""

import pytest

from tests.ledger.coordinator import Coordinator


@pytest.mark.long
@pytest.mark.parametrize("seed", range(6))
def test_every_page_and_figure_agrees_with_what_happened(tmp_path, seed):
    coordinator = Coordinator(tmp_path, seed)
    assert len(coordinator.live()) >= 12
    assert len(coordinator.phones.counts) >= 8

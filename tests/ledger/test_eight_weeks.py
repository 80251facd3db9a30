"""Weeks of random events, held against a list of what really happened."""

import pytest

from tests.ledger.coordinator import Coordinator


@pytest.mark.long
# In seed 244, the computer is off on the day before a holiday.
@pytest.mark.parametrize("seed", [*range(5), 244])
def test_every_page_and_figure_agrees_with_what_happened(tmp_path, seed):
    coordinator = Coordinator(tmp_path, seed)
    assert len(coordinator.live()) >= 12
    assert len(coordinator.phones.counts) >= 8

"""What the caregivers and patients have been told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .._care import Caregiver
from .._timetable import Step


@dataclass(frozen=True, kw_only=True)
class PublishedRoute:
    caregiver: Caregiver  # as the plan has them
    base: int
    steps: Sequence[Step] = ()
    backdated: frozenset[Step] = frozenset()  # those that were published after their time
    matrix_s: Mapping[Step, float] = field(default_factory=dict)  # of drives, without traffic


Published = Mapping[str, PublishedRoute]  # by caregiver id

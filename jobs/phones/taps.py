"""What a phone sends when a caregiver taps, and when that tap was really made."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

LONGEST_NOTE = 300
MOST_TAPS_AT_ONCE = 200
DELAYS_MIN = (10, 20, 30, 45, 60, 90)

Reason = Literal["not_home", "refused", "in_hospital", "no_way", "other"]
_Id = Annotated[str, Field(max_length=500)]

_TOLERANCE_S = 60  # covers a slow request, and the drift of a phone's clock


class RequestBody(BaseModel):
    """The body of a phone's request, or a part of one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Stamp(RequestBody):
    """What a phone knew of the time at a tap. Its clock may be wrong, and be set at any moment.

    Its stopwatch cannot be set, but is lost with a reload and may pause while the phone sleeps.
    """

    clock_s: float  # by its clock, in seconds since 1970
    contact_s: float  # its last contact before the tap, by the centre's clock
    ahead_s: float  # how far its clock was ahead at that contact
    since_contact_s: float | None = Field(None, ge=0)  # until the tap, by its stopwatch
    waited_s: float | None = Field(None, ge=0)  # from the tap to the sending, likewise

    def true_time_s(self, sent_s: float, now_s: float) -> float | None:
        """When the tap was made by the centre's clock, or None if that cannot be known.

        The phone's clock read `sent_s` when the centre's read `now_s`. So the phone's error is
        known now, and at its contact before the tap. Where the two differ, its clock was set in
        between, and the stopwatch may tell on which side of the tap.
        """
        by_contact_s, by_arrival_s = self.clock_s - self.ahead_s, self.clock_s - sent_s + now_s
        earliest_s = self.contact_s + (self.since_contact_s or 0)
        latest_s = now_s - (self.waited_s or 0)
        if _agree(sent_s - self.clock_s, self.waited_s):  # it was not set after the tap
            return min(by_arrival_s, now_s)
        if _agree(earliest_s, latest_s):  # the stopwatch ran throughout
            return min(latest_s, now_s)
        was_not_set_before = _agree(by_contact_s - self.contact_s, self.since_contact_s)
        possible = [
            time_s
            for time_s in ([by_contact_s] if was_not_set_before else [by_contact_s, by_arrival_s])
            if earliest_s - _TOLERANCE_S <= time_s <= latest_s + _TOLERANCE_S
        ]
        return min(possible[0], now_s) if possible and _agree(possible[0], possible[-1]) else None


class HomePosition(RequestBody):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    accuracy_m: float = Field(ge=0)


class Tap(RequestBody):
    """One press of a button on a phone.

    A tap that is taken back is sent again whole, so the two may arrive in either order.
    """

    id: str = Field(pattern=r"^[0-9a-f-]{16,40}$")  # random, and the same each time it is sent
    kind: Literal["started", "done", "missed", "late", "home"]
    caregiver_id: _Id
    day: dt.date = Field(ge=dt.date(1970, 1, 1), lt=dt.date(2400, 1, 1))
    stamp: Stamp
    visit_id: _Id  # of a delay, the visit for which the caregiver will be late
    patient_id: _Id
    order: _Id | None = None  # with `due`, what the visit is known by if its id has changed
    due: dt.date | None = None
    start: dt.time | None = None  # typed, for a tap that was forgotten
    end: dt.time | None = None
    reason: Reason | None = None
    note: str = Field("", max_length=LONGEST_NOTE)
    minutes: int | None = Field(None, ge=1, le=max(DELAYS_MIN))
    position: HomePosition | None = None
    is_taken_back: bool = False

    @property
    def token(self) -> str:
        """The tap's name in the care log. No phone can name another caregiver's tap."""
        return token_of(self.caregiver_id, self.id)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        needs = {"missed": self.reason, "late": self.minutes, "home": self.position}
        if needs.get(self.kind, True) is None:
            raise ValueError("a field of its kind is missing")
        if any(time and time.tzinfo for time in (self.start, self.end)):
            raise ValueError("a typed time is the centre's, and has no zone")
        if self.start and self.end and self.end < self.start:
            raise ValueError("it ends before it starts")
        return self


def token_of(caregiver_id: str, tap_id: str) -> str:
    return f"{caregiver_id}:{tap_id}"


def _agree(one_s: float, other_s: float | None) -> bool:
    return other_s is not None and abs(one_s - other_s) <= _TOLERANCE_S

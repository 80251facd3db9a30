"""The learnt times that a day was planned with, which plan.json keeps for its replans."""

from typing import Self

from pydantic import BaseModel, ConfigDict

from hhc_planner._care import clock
from hhc_planner._learning import (
    LearntCare,
    LearntDriving,
    LearntSpread,
    LearntTimes,
    LearntVehicle,
    OrderLength,
)


class LearntRecord(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    care_factor: float = 1  # times the table's minutes, for an order that is not in `orders`
    # By "patient id/order": the table's minutes, the usual ones, and how many visits were timed.
    orders: dict[str, tuple[float, float, int]] = {}
    vehicles: dict[str, tuple[float, float]] = {}  # the factor, and the minutes of parking
    parts_of_day: dict[str, float] = {}  # the factor from each "HH:MM" on
    homes: dict[str, float] = {}  # extra minutes, by patient id
    # How much times vary: for one visit or drive, and for a whole day. None without records.
    care_spread: tuple[float, float] | None = None
    travel_spread: tuple[float, float] | None = None

    @classmethod
    def of(cls, learnt: LearntTimes) -> Self:
        care, driving = learnt.care, learnt.driving
        return cls(
            care_factor=care.factor,
            orders=dict(care.orders),
            vehicles=dict(driving.vehicles),
            parts_of_day={clock(start_s): factor for start_s, factor in driving.parts.items()},
            homes=dict(driving.homes),
            care_spread=care.spread,
            travel_spread=driving.spread,
        )

    def as_learnt(self) -> LearntTimes:
        care = LearntCare(
            factor=self.care_factor,
            orders={order: OrderLength(*length) for order, length in self.orders.items()},
            spread=LearntSpread(*self.care_spread) if self.care_spread else None,
        )
        driving = LearntDriving(
            vehicles={name: LearntVehicle(*figures) for name, figures in self.vehicles.items()},
            parts={3600 * int(at[:2]) + 60 * int(at[3:]): f for at, f in self.parts_of_day.items()},
            homes=self.homes,
            spread=LearntSpread(*self.travel_spread) if self.travel_spread else None,
        )
        return LearntTimes(care=care, driving=driving)

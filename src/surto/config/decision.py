"""Uncertainty, beds and the search for the best policy."""

from typing import Annotated, TypeVar

from pydantic import AfterValidator, Field, NonNegativeFloat, NonNegativeInt, PositiveInt

from surto.config.policy import TransmissionChange
from surto.config.section import Section, Share

Number = TypeVar("Number", int, float)


def _in_order(bounds: tuple[Number, Number]) -> tuple[Number, Number]:
    if bounds[0] > bounds[1]:
        raise ValueError("write the lowest value first")
    return bounds


Days = Annotated[tuple[NonNegativeInt, NonNegativeInt], AfterValidator(_in_order)]
Shares = Annotated[tuple[Share, Share], AfterValidator(_in_order)]
Amounts = Annotated[tuple[NonNegativeFloat, NonNegativeFloat], AfterValidator(_in_order)]


class Uncertainty(Section):
    draws: int = Field(default=1000, ge=40, le=20_000)
    seed: NonNegativeInt = 1
    drift: float | None = Field(default=None, ge=0, le=1)  # None: from the place's own past
    fatality: float = Field(default=0.45, ge=0, le=2)  # standard deviations of logarithms
    prices: float = Field(default=0.25, ge=0, lt=1)  # each is up to this share higher or lower


class Care(Section):
    capacity: PositiveInt | None = None
    delay_days: int = Field(default=4, ge=0, le=60)  # from report to admission
    stay_days: float = Field(default=14.4, ge=1, le=90)


class Beds(Section):
    ward: Care = Care()
    icu: Care = Care(delay_days=6, stay_days=12.4)


class Optimise(Section):
    lockdown_days: NonNegativeInt | None = 21  # the budgets
    money: NonNegativeFloat | None = None
    icu_chance: float = Field(default=0.8, gt=0, le=1)
    transmission: TransmissionChange = TransmissionChange()
    start: Days = (0, 42)
    longest_days: PositiveInt = 63
    isolation: Shares = (0.45, 0.65)
    vaccination: Amounts = (1, 2)
    doses_per_day: Amounts | None = None  # in place of multiples of the present pace
    evaluations: int = Field(default=30, ge=10, le=500)
    frontier_points: int = Field(default=4, ge=0, le=20)

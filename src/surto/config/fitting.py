"""How a place's series is smoothed and fitted."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, model_validator

from surto.config.section import DateRange, Section, Share


class Disease(Section):
    name: str | None = None  # None: what the cases file holds
    infectious_days: float | None = Field(default=None, ge=1)  # 1/g


class Reproduction(Section):
    generation_days: float | None = Field(default=None, ge=1, le=60)  # None: the disease's
    generation_sd_days: float | None = Field(default=None, ge=0.5, le=30)
    delay_days: NonNegativeInt = 7  # from infection to report


class Smoothing(DateRange):
    method: Literal["local", "global"] = "local"
    window_days: int = Field(default=21, ge=7, le=365)
    degree: int | None = Field(default=None, ge=1, le=20)


class Identification(Section):
    mode: Literal["three_parameters", "p_only", "mobility"] = "three_parameters"
    contact_curve: Literal["pchip", "linear"] = "pchip"
    cutoff_day: NonNegativeInt | None = None
    initial_r0: PositiveFloat = 2.3
    initial_k: NonNegativeFloat = 0.03
    max_r0: float = Field(default=4, gt=0, le=20)
    max_k: float = Field(default=0.15, gt=0, le=1)

    @model_validator(mode="after")
    def _within_bounds(self) -> Self:
        if self.initial_r0 > self.max_r0 or self.initial_k > self.max_k:
            raise ValueError("initial_r0 and initial_k cannot exceed max_r0 and max_k")
        return self


class Transmission(Section):
    weeks: int = Field(default=56, ge=3, le=300)
    start: date | None = None
    smoothness: PositiveFloat = 0.003
    level_weeks: int = Field(default=3, ge=1)
    vaccine_efficacy: Share = 1


class Fatality(Section):
    ratio: Share | None = None
    lag_days: int = Field(default=14, ge=0, le=90)
    window_days: int = Field(default=56, ge=7)

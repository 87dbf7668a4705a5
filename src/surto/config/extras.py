"""The three models that run only for the places that ask for them."""

from typing import Annotated

from pydantic import Field, NonNegativeInt, PositiveFloat

from surto.config.section import DateRange, Section, Share


class Relaxation(Section):
    day: NonNegativeInt  # from the window's first
    half_life: PositiveFloat


class Seairpdq(DateRange):
    enabled: bool = False
    particles: int = Field(default=3000, ge=100, le=100_000)
    seed: NonNegativeInt = 1
    days_ahead: int = Field(default=200, ge=1, le=1000)
    relaxations: tuple[Relaxation, ...] | None = None  # None: before and after the peak


class Barriers(Section):
    enabled: bool = False
    neighbours: tuple[str, ...] = ()
    commuting: str | None = None
    commuting_share: float = Field(default=0.04, gt=0, le=1)
    origin: str | None = None  # None: the largest other city
    permeability: tuple[Share, ...] = Field(default=(0.001, 0.0001), min_length=1)
    distancing: tuple[Share, ...] = Field(default=(0.2, 0.4), min_length=1)
    general_distancing: Share = 0.2


class Distancing(Section):
    enabled: bool = False
    beta: float | None = Field(default=None, gt=0, le=5)  # None: from the place's growth
    initial_infectious: float | None = Field(default=None, gt=0, lt=1)  # None: from its cases
    start_day: int = Field(default=7, ge=0, le=500)
    durations: tuple[Annotated[int, Field(ge=1, le=730)], ...] = Field(
        default=(50, 100, 150), min_length=1
    )

"""Forecasts and their backtest."""

from typing import Literal, Self, get_args

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from surto.config.policy import Name
from surto.config.section import DateRange, Section

Model = Literal["ensemble", "pooled", "mdsir", "damped", "lagged_cases"]
MODELS: tuple[Model, ...] = get_args(Model)


class Forecast(Section):
    model: Model = "ensemble"
    scored_weeks: int = Field(default=52, ge=1)  # past forecasts on a place's page


class Group(DateRange):
    """Places that are scored together, on the Saturdays from `start` to `end`."""

    name: Name
    kind: Literal["city", "state", "country"] | None = None
    least_population: NonNegativeInt = 0
    most_population: PositiveInt | None = None
    most_places: PositiveInt = 300


class Backtest(Section):
    groups: tuple[Group, ...] = ()

    @model_validator(mode="after")
    def _named_apart(self) -> Self:
        if len({group.name for group in self.groups}) < len(self.groups):
            raise ValueError("two groups have the same name")
        return self

"""Where a place stands on its last day, as the lockdown model sees it."""

from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from surto.arrays import Floats

IMMUNITY_DELAY_DAYS = 14
MOST_PROTECTED = 0.95  # counts of the vaccinated can pass an old estimate of the population


@dataclass(frozen=True)
class Outset:
    last_day: date
    population: float
    pool: float  # the people that the compartments are fractions of
    state: list[float]
    level: float  # a
    isolation: float  # q, the last four weeks' mean
    vaccinated: list[float]  # the share fully vaccinated, on the last day and the 14 before
    vaccination_pace: float  # a share of the population a day
    vaccine_efficacy: float

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Outset":
        return replace(cls(**saved), last_day=date.fromisoformat(saved["last_day"]))


def protection(immunised: Floats) -> Floats:
    """v, from the share of people whom a vaccine has made immune."""
    return np.minimum(immunised, MOST_PROTECTED)

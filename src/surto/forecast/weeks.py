"""Epidemiological weeks, numbered by their Saturday, and the hubs' horizons and quantiles."""

from datetime import date
from functools import cache
from typing import Any

import numpy as np

from surto.arrays import Days
from surto.series.daily import DAY, WEEK

WEEK_ZERO = np.datetime64("1970-01-03")  # a Saturday
TARGETS = ("inc case", "inc death")
CASES, DEATHS = range(2)
LONGEST_DELAY = 13  # after more silent days than this, silence is what a forecast expects
HORIZONS = np.arange(1, 5)
LEVELS = np.concatenate([[0.01, 0.025], np.arange(1, 20) / 20, [0.975, 0.99]])
# Not holidays in law, but offices close.
OPTIONAL_HOLIDAYS = ("Carnaval", "Corpus Christi", "Véspera de Natal", "Véspera de Ano-Novo")


def last_complete_week(day: Any) -> int:
    """The week whose Saturday is this day, or the last before it."""
    return int((np.asarray(np.datetime64(day, "D")) - WEEK_ZERO).astype(np.int64)) // WEEK


def saturday(week: Any) -> Days:
    return np.asarray(WEEK_ZERO + WEEK * np.asarray(week, np.int64) * DAY)


def level_index(level: float) -> int:
    return int(np.argmin(np.abs(LEVELS - level)))


@cache
def days_off(week: int) -> int:
    """Brazil's national holidays from Monday to Friday of the week."""
    weekdays: list[date] = (saturday(week) - np.arange(1, 6) * DAY).tolist()
    return sum(day in _holidays(day.year) for day in weekdays)


@cache
def _holidays(year: int) -> set[date]:
    from holidays.countries.brazil import Brazil

    optional = Brazil(years=year, categories="optional", language="pt_BR")
    observed = {day for day, name in optional.items() if name in OPTIONAL_HOLIDAYS}
    return observed | set(Brazil(years=year))

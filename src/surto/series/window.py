"""Choosing the days of a series that can be fitted, and smoothing them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from surto.config.fitting import Smoothing
from surto.notes import Note, Status, note
from surto.series.daily import Daily
from surto.series.flags import Flag
from surto.series.smooth import smooth_global, smooth_local

COLUMNS = ["date", "cases", "smoothed_cases"]
NOTHING = pd.DataFrame(columns=COLUMNS)
LEAST_DAYS = 14
LEAST_CASES = 20


@dataclass(frozen=True)
class Smoothed:
    status: Status
    table: pd.DataFrame = field(default_factory=NOTHING.copy)
    opens_on_backlog: bool = False
    notes: list[Note] = field(default_factory=list)


def status_of(series: pd.DataFrame | Daily) -> Status:
    """Whether there is enough in these days to fit."""
    series = Daily.of(series)
    cases = series.cases[series.cases > 0]
    if not len(cases):
        return "no_cases" if len(series) else "too_few_days"
    if len(series) < LEAST_DAYS:
        return "too_few_days"
    if cases[-1] - cases[0] < LEAST_CASES:
        return "too_few_cases"
    return "too_few_days" if len(cases) < LEAST_DAYS else "ok"


def smooth_series(series: pd.DataFrame | Daily, settings: Smoothing) -> Smoothed:
    """Smooth from the first case to the last report, within the configured dates."""
    series = Daily.of(series)
    if settings.end:
        series = series[series.dates <= np.datetime64(settings.end)]
    window = series.reported()
    if settings.start:
        window = window[window.dates >= np.datetime64(settings.start)]
    if (status := status_of(window)) != "ok":
        return Smoothed(status)
    window = window[window.cases > 0]
    notes = []
    if settings.method == "local":
        smoothed = smooth_local(window.cases, settings.window_days)
    else:
        smoothed, degree = smooth_global(window.cases, settings.degree)
        notes.append(note("global_polynomial", degree=degree))
    return Smoothed(
        "stopped" if series.has(Flag.STOPPED).any() else "ok",
        pd.DataFrame(dict(zip(COLUMNS, (window.dates, window.cases, smoothed), strict=True))),
        bool(window.has(Flag.BACKLOG)[0] or window.cases[0] > window.new_cases[0]),
        notes,
    )

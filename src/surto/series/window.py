"""Choosing the days of a series that can be fitted, and smoothing them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from surto.config.fitting import Smoothing
from surto.notes import Note, Status, note
from surto.series.flags import flagged, reported
from surto.series.smooth import smooth_global, smooth_local

COLUMNS = ["date", "cases", "smoothed_cases"]
LEAST_DAYS = 14
LEAST_CASES = 20


@dataclass(frozen=True)
class Smoothed:
    status: Status
    table: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))
    opens_on_backlog: bool = False
    notes: list[Note] = field(default_factory=list)


def status_of(series: pd.DataFrame) -> Status:
    """Whether there is enough in these days to fit."""
    cases = series["cases"][series["cases"] > 0]
    if cases.empty:
        return "no_cases" if len(series) else "too_few_days"
    if len(series) < LEAST_DAYS:
        return "too_few_days"
    if cases.iloc[-1] - cases.iloc[0] < LEAST_CASES:
        return "too_few_cases"
    return "too_few_days" if len(cases) < LEAST_DAYS else "ok"


def smooth_series(series: pd.DataFrame, settings: Smoothing) -> Smoothed:
    """Smooth from the first case to the last report, within the configured dates."""
    if settings.end and len(series):
        series = series[series["date"] <= pd.Timestamp(settings.end)]
    window = reported(series)
    if settings.start and len(window):
        window = window[window["date"] >= pd.Timestamp(settings.start)]
    if (status := status_of(window)) != "ok":
        return Smoothed(status)
    window = window[window["cases"] > 0]
    cases = window["cases"].to_numpy(np.float64)
    notes = []
    if settings.method == "local":
        smoothed = smooth_local(cases, settings.window_days)
    else:
        smoothed, degree = smooth_global(cases, settings.degree)
        notes.append(note("global_polynomial", degree=degree))
    opening = window.iloc[:1]
    backlog = flagged(opening, "backlog").any() or (opening["cases"] > opening["new_cases"]).any()
    return Smoothed(
        "stopped" if flagged(series, "stopped").any() else "ok",
        window[["date", "cases"]].assign(smoothed_cases=smoothed).reset_index(drop=True),
        bool(backlog),
        notes,
    )

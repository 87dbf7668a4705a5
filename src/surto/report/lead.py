"""What a reader must know beside the sentences that open a place's page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from surto.notes import Note
from surto.report.maps import shade
from surto.series.daily import WEEK

CLEAR_CHANGE = 1.25  # between the last 7 days and the forecast, either way
WEIGHTY_NOTES = ("disease_assumed", "fatality_assumed")


def assumptions(steps: Mapping[str, Mapping[str, Any]]) -> list[Note]:
    """The notes on which those sentences stand or fall."""
    notes = (note for step in steps.values() for note in step["notes"])
    return [note for note in notes if note["code"] in WEIGHTY_NOTES]


def cases_so_far(series: pd.DataFrame, week_end: pd.Timestamp) -> float:
    """Already reported in the first forecast week, and not used by the forecast."""
    days_left = (week_end - series["date"]).dt.days
    return float(series["new_cases"][days_left < WEEK].sum())


def forecast_opposes_trend(summary: Mapping[str, Any]) -> bool:
    """A backlog or a gap moves R(t) at once, while the forecast leans on the weeks before."""
    recent, expected, trend = summary["cases_last_week"], summary["next_week_cases"], shade(summary)
    if trend.endswith("growing"):
        return bool(recent > CLEAR_CHANGE * expected)
    return trend.endswith("shrinking") and bool(expected > CLEAR_CHANGE * recent)

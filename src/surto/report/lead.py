"""What a reader must know beside next week's forecast, which does not use the newest days."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from surto.report.maps import shade
from surto.series.daily import WEEK

CLEAR_CHANGE = 1.25  # between the last 7 days and the forecast, either way


def cases_so_far(series: pd.DataFrame, week_end: pd.Timestamp) -> float:
    """Already reported in the first forecast week."""
    days_left = (week_end - series["date"]).dt.days
    return float(series["new_cases"][days_left < WEEK].sum())


def forecast_opposes_trend(summary: Mapping[str, Any]) -> bool:
    """A backlog or a gap moves R(t) at once, while the forecast leans on the weeks before."""
    recent, expected, trend = summary["cases_last_week"], summary["next_week_cases"], shade(summary)
    if trend.endswith("growing"):
        return bool(recent > CLEAR_CHANGE * expected)
    return trend.endswith("shrinking") and bool(expected > CLEAR_CHANGE * recent)

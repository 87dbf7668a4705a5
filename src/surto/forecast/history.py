"""What was known of a place on each Saturday. No later row can change it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from surto.arrays import Floats, Ints
from surto.compiled import kernel
from surto.forecast.weeks import CASES, WEEK, WEEK_ZERO, last_complete_week, saturday
from surto.series import repair
from surto.series.clean import MINISTRY_FALSE_ZERO
from surto.sources.dataset import Dataset

SEEN_WEEKS = 10
CLEANED_DAYS = 105  # the weeks seen, and enough before them to judge a silence
LONGEST_DELAY = 13  # after more silent days than this, silence is what to expect


@dataclass(frozen=True)
class History:
    place: str
    state: str
    population: float  # NaN if unknown
    first_day: np.datetime64
    totals: Floats  # [target, day] as published; NaN where there is no report

    @property
    def weeks(self) -> range:
        """The weeks for which a count can be taken."""
        last_day = self.first_day + self.totals.shape[1] - 1
        return range(
            last_complete_week(self.first_day + WEEK + 6), last_complete_week(last_day) + 1
        )

    def offsets(self, weeks: Sequence[int]) -> Ints:
        return (saturday(np.array(weeks, np.int64)) - self.first_day).astype(np.int64)

    def reported(self) -> Floats:
        """[week, target]: how much the published total rose. A fall counts as zero."""
        known = np.where(np.isnan(self.totals), 0, np.arange(self.totals.shape[1]))
        carried = np.take_along_axis(self.totals, np.maximum.accumulate(known, axis=1), axis=1)
        ends = self.offsets(self.weeks)
        return np.asarray(
            np.maximum(carried[:, ends] - np.nan_to_num(carried[:, ends - WEEK]), 0).T
        )

    def seen(self, weeks: Sequence[int]) -> Floats:
        """[week, target, weeks ago]: weekly counts, cleaned with nothing after that Saturday."""
        ends = self.offsets(weeks)
        return np.stack([_weeks_seen(totals, ends) for totals in self.totals], axis=1)

    def cleaned_cases(self, week: int) -> Floats:
        return _cleaned(self.totals[CASES], self.offsets([week])[0])


def history_of(rows: pd.DataFrame, place: str, state: str, population: float | None) -> History:
    """From a place's published `date, cases, deaths`."""
    days = rows["date"].to_numpy().astype("datetime64[D]")
    return _history(place, state, population, days, rows[["cases", "deaths"]].to_numpy(float).T)


def histories(dataset: Dataset) -> list[History]:
    days = dataset.rows["date"].to_numpy().astype("datetime64[D]")
    counts = [dataset.rows[name].to_numpy(float) for name in ("cases", "deaths")]
    about = zip(dataset.spans(), dataset.places["state"], dataset.places["population"], strict=True)
    return [
        _history(place, state, population, days[span], np.array([part[span] for part in counts]))
        for (place, span), state, population in about
        if span.stop > span.start
    ]


def _history(
    place: str, state: str, population: float | None, days: np.ndarray, counts: Floats
) -> History:
    if len(days) > 1 and days[0] == MINISTRY_FALSE_ZERO and counts[CASES, 0] == 0:
        days, counts = days[1:], counts[:, 1:]
    offsets = (days - days[0]).astype(np.int64) if len(days) else np.zeros(0, np.int64)
    totals = np.full((len(counts), offsets[-1] + 1 if len(days) else 0), np.nan)
    for into, values in zip(totals, counts, strict=True):
        into[offsets[~np.isnan(values)]] = values[~np.isnan(values)]  # a later row wins
    first_day = days[0] if len(days) else WEEK_ZERO
    return History(place, state, float(population or np.nan), first_day, totals)


@kernel
def _cleaned(published: Floats, end: int) -> Floats:
    """The last weeks' repaired totals, up to the last report if that is recent."""
    start = max(end - CLEANED_DAYS, 0)
    while start > 0 and np.isnan(published[start]):
        start -= 1
    while start <= end and np.isnan(published[start]):
        start += 1
    if start > end:
        return np.empty(0)
    totals, repairs = repair.repair(published[start : end + 1])
    last = repair.last_report(totals, repairs)
    while np.isnan(published[start + last]):
        last -= 1
    return totals[: last + 1] if len(totals) - 1 - last <= LONGEST_DELAY else totals


@kernel
def _weeks_seen(published: Floats, ends: Ints) -> Floats:
    seen = np.full((len(ends), SEEN_WEEKS), np.nan)
    for row in range(len(ends)):
        totals = _cleaned(published, ends[row])
        last = len(totals) - 1
        if 0 <= last < WEEK:
            seen[row, 0] = (totals[last] - totals[0]) * WEEK / max(last, 1)
        for ago in range(min(last // WEEK, SEEN_WEEKS)):
            seen[row, ago] = totals[last - WEEK * ago] - totals[last - WEEK * (ago + 1)]
    return seen

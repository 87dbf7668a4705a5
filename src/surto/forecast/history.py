"""What was known of a place on each Saturday. No later row can change it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from surto.arrays import Floats, Ints
from surto.compiled import kernel
from surto.forecast.weeks import CASES, LONGEST_DELAY, WEEK_ZERO, last_complete_week, saturday
from surto.series import repair
from surto.series.clean import MINISTRY_FALSE_ZERO
from surto.series.daily import DAY, WEEK
from surto.sources.dataset import Dataset, Published

SEEN_WEEKS = 10
CLEANED_DAYS = 105  # the weeks seen, and enough before them to judge a silence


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
        last_day = self.first_day + (self.totals.shape[1] - 1) * DAY
        return range(
            last_complete_week(self.first_day + (WEEK + 6) * DAY), last_complete_week(last_day) + 1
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


def history_of(rows: Published, place: str, state: str, population: float | None) -> History:
    if len(rows.days) > 1 and rows.days[0] == MINISTRY_FALSE_ZERO and rows.cases[0] == 0:
        rows = rows.only(slice(1, None))
    first_day = rows.days[0] if len(rows.days) else WEEK_ZERO
    offsets = (rows.days - first_day).astype(np.int64)
    totals = np.full((2, offsets.max(initial=0) + 1), np.nan)
    for into, values in zip(totals, (rows.cases, rows.deaths), strict=True):
        into[offsets[~np.isnan(values)]] = values[~np.isnan(values)]  # a later row wins
    return History(place, state, float(population or np.nan), first_day, totals)


def histories(dataset: Dataset) -> list[History]:
    about = dataset.places.set_index("place").to_dict("index")
    return [
        history_of(rows, place, about[place]["state"], about[place]["population"])
        for place, rows in dataset.published().items()
    ]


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

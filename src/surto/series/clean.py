"""A place's published rows, made into one row a day with every repair flagged."""

from datetime import date

import numpy as np
import pandas as pd

from surto.arrays import Floats, Ints
from surto.compiled import kernel
from surto.series import repair
from surto.series.daily import DAY, WEEK, Daily
from surto.series.flags import DEATHS_SHIFT, Flag
from surto.sources.dataset import Published

CONFLICT = Flag.CONFLICT.value
MINISTRY_FALSE_ZERO = np.datetime64("2020-03-27")
# Early counts extend only a series that opens in the pandemic's first weeks.
LAST_EARLY_OPENING = np.datetime64("2020-04-30")
STOPPED_DAYS = 28
BACKLOG_DAYS = 3  # a first total worth more days than this came with a backlog


def clean_series(
    rows: pd.DataFrame, as_of: date | None = None, early: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Clean `date, cases, deaths` running totals. Nothing after `as_of` is looked at."""
    earlier = None if early is None or early.empty else Published.of(early)
    return clean(Published.of(rows), as_of, earlier).table()


def clean(rows: Published, as_of: date | None = None, early: Published | None = None) -> Daily:
    """`clean_series` on bare arrays."""
    rows, borrowed_until = _with_early_rows(rows, early)
    rows = rows.until(as_of)
    if not len(rows.days):
        nothing = rows.cases
        return Daily(
            rows.days.astype("datetime64[s]"),
            nothing,
            nothing,
            nothing,
            nothing,
            np.zeros(0, np.int64),
        )
    cases, flags = clean_totals(rows.days, rows.cases)
    deaths, death_flags = clean_totals(rows.days, rows.deaths)
    dates = rows.days.min() + np.arange(len(cases)) * DAY
    flags |= _trailing_silence(cases, flags) | death_flags << DEATHS_SHIFT
    if borrowed_until is not None:
        flags[dates < borrowed_until] |= Flag.EARLY_SOURCE.value

    first = int(_opens_on_false_zero(dates, cases))
    if first or _is_backlog(cases):
        flags[first] |= Flag.BACKLOG.value
    cases, deaths = cases[first:], deaths[first:]
    dates = dates[first:].astype("datetime64[s]")
    return Daily(dates, cases, deaths, _rises(cases), _rises(deaths), flags[first:])


def clean_totals(days: np.ndarray, totals: Floats) -> tuple[Floats, Ints]:
    """A total and its flags for each day from the first to the last. A later row wins."""
    published, conflicts, known = _by_day((days - days.min()).astype(np.int64), np.array(totals))
    if not known:
        return published, conflicts
    repaired, flags = repair.repair(published)
    return repaired, flags | conflicts


@kernel
def _by_day(offsets: Ints, totals: Floats) -> tuple[Floats, Ints, bool]:
    days = offsets.max() + 1
    published, conflicts, first = np.full(days, np.nan), np.zeros(days, np.int64), days
    for row in range(len(offsets)):
        day = offsets[row]
        if not np.isnan(totals[row]):
            if not np.isnan(published[day]) and published[day] != totals[row]:
                conflicts[day] = CONFLICT
            published[day], first = totals[row], min(first, day)
    for day in range(first if first < days else 0):
        published[day] = 0  # deaths are often blank until the first
    return published, conflicts, first < days


def _rises(totals: Floats) -> Floats:
    rises = totals.copy()
    rises[1:] -= totals[:-1]
    return rises


def _with_early_rows(
    rows: Published, early: Published | None
) -> tuple[Published, np.datetime64 | None]:
    """Put another source's rows before a series that opens with its cases already counted."""
    if early is None or not (rows.cases > 0).any():
        return rows, None
    opening = rows.days[rows.cases > 0].min()
    before = early.only(early.days < opening)
    if opening > LAST_EARLY_OPENING or (rows.days < opening).sum() > 1 or not len(before.days):
        return rows, None
    after = rows.only(rows.days >= opening)
    joined = Published._make(np.append(*pair) for pair in zip(before, after, strict=True))
    if np.isnan(rows.deaths).all():
        joined.deaths[:] = np.nan
    return joined, opening


def _is_backlog(cases: Floats) -> bool:
    week = cases[: WEEK + 1]
    daily = (week[-1] - week[0]) / max(len(week) - 1, 1)
    return bool(cases[0] >= repair.IMPLAUSIBLE_SILENCE and cases[0] > BACKLOG_DAYS * daily)


def _opens_on_false_zero(dates: np.ndarray, cases: Floats) -> bool:
    if len(cases) < 2 or cases[0] > 0 or cases[1] == 0:
        return False
    return bool(dates[0] == MINISTRY_FALSE_ZERO or (len(cases) > 2 and _is_backlog(cases[1:])))


def _trailing_silence(cases: Floats, repairs: Ints) -> Ints:
    flags = np.zeros(len(cases), np.int64)
    last_report = repair.last_report(cases, repairs)
    silent = len(cases) - 1 - last_report
    flags[last_report + 1 :] = (Flag.STOPPED if silent >= STOPPED_DAYS else Flag.UNREPORTED).value
    return flags

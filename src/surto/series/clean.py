"""A place's published rows, made into one row a day with every repair flagged."""

from datetime import date
from enum import IntFlag
from functools import cache

import numpy as np
import pandas as pd

from surto.arrays import Floats, Ints
from surto.series import repair

COLUMNS = ["date", "cases", "deaths", "new_cases", "new_deaths", "flag"]
MINISTRY_FALSE_ZERO = np.datetime64("2020-03-27")
# Early counts extend only a series that opens in the pandemic's first weeks.
LAST_EARLY_OPENING = pd.Timestamp("2020-04-30")
STOPPED_DAYS = 28
BACKLOG_DAYS = 3  # a first total worth more days than this came with a backlog


class Flag(IntFlag):
    GAP = repair.GAP
    SPIKE = repair.SPIKE
    DIP = repair.DIP
    REVISED = repair.REVISED
    SPREAD = repair.SPREAD
    CONFLICT = 32
    BACKLOG = 64
    UNREPORTED = 128
    STOPPED = 256
    EARLY_SOURCE = 512


DEATHS_SHIFT = len(Flag)


def clean_series(
    rows: pd.DataFrame, as_of: date | None = None, early: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Clean `date, cases, deaths` running totals. Nothing after `as_of` is looked at."""
    rows, borrowed_until = _with_early_rows(rows, early)
    if as_of is not None:
        rows = rows[rows["date"] <= pd.Timestamp(as_of)]
    if rows.empty:
        return pd.DataFrame(columns=COLUMNS)
    days = rows["date"].to_numpy().astype("datetime64[D]")
    cases, flags = clean_totals(days, rows["cases"].to_numpy(float))
    deaths, death_flags = clean_totals(days, rows["deaths"].to_numpy(float))
    dates = days.min() + np.arange(len(cases))
    flags |= _trailing_silence(cases, flags) | death_flags << DEATHS_SHIFT
    if borrowed_until is not None:
        flags[dates < borrowed_until] |= Flag.EARLY_SOURCE

    first = int(opens_on_false_zero(dates, cases))
    if first or _is_backlog(cases):
        flags[first] |= Flag.BACKLOG
    return pd.DataFrame(
        {
            "date": dates[first:].astype("datetime64[s]"),
            "cases": cases[first:],
            "deaths": deaths[first:],
            "new_cases": np.diff(cases[first:], prepend=0),
            "new_deaths": np.diff(deaths[first:], prepend=0),
            "flag": [_flag_text(bits) for bits in flags[first:].tolist()],
        }
    )


def clean_totals(days: np.ndarray, totals: Floats) -> tuple[Floats, Ints]:
    """A total and its flags for each day from the first to the last. A later row wins."""
    offsets = (days - days.min()).astype(np.int64)
    known = ~np.isnan(totals)
    published = np.full(offsets.max() + 1, np.nan)
    if not known.any():
        return published, np.zeros(len(published), np.int64)
    offsets, totals = offsets[known], totals[known]
    published[offsets] = totals
    conflicts = offsets[published[offsets] != totals]
    published[: offsets.min()] = 0  # deaths are often blank until the first
    repaired, flags = repair.repair(published)
    flags[conflicts] |= Flag.CONFLICT
    return repaired, flags


def _with_early_rows(
    rows: pd.DataFrame, early: pd.DataFrame | None
) -> tuple[pd.DataFrame, np.datetime64 | None]:
    """Put another source's rows before a series that opens with its cases already counted."""
    opening = rows["date"][rows["cases"] > 0].min()
    if early is None or pd.isna(opening) or opening > LAST_EARLY_OPENING:
        return rows, None
    before = early[early["date"] < opening]
    if (rows["date"] < opening).sum() > 1 or before.empty:
        return rows, None
    joined = pd.concat([before, rows[rows["date"] >= opening]])
    if rows["deaths"].isna().all():
        joined["deaths"] = np.nan
    return joined, opening.to_datetime64()


def _is_backlog(cases: Floats) -> bool:
    week = cases[: repair.WEEK + 1]
    daily = (week[-1] - week[0]) / max(len(week) - 1, 1)
    return bool(cases[0] >= repair.IMPLAUSIBLE_SILENCE and cases[0] > BACKLOG_DAYS * daily)


def opens_on_false_zero(dates: np.ndarray, cases: Floats) -> bool:
    if len(cases) < 2 or cases[0] > 0 or cases[1] == 0:
        return False
    return bool(dates[0] == MINISTRY_FALSE_ZERO or (len(cases) > 2 and _is_backlog(cases[1:])))


def _trailing_silence(cases: Floats, repairs: Ints) -> Ints:
    flags = np.zeros(len(cases), np.int64)
    last_report = repair.last_report(cases, repairs)
    silent = len(cases) - 1 - last_report
    flags[last_report + 1 :] = Flag.STOPPED if silent >= STOPPED_DAYS else Flag.UNREPORTED
    return flags


@cache
def _flag_text(bits: int) -> str:
    return ";".join(
        f"{prefix}{flag.name}".lower()
        for prefix, shift in (("", 0), ("deaths_", DEATHS_SHIFT))
        for flag in Flag
        if bits >> shift & flag
    )

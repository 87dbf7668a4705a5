"""R(t) with a 95% interval, by the renewal equation on the fitted curve of reported cases."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import ndtr

from surto.arrays import Bools, Floats
from surto.compiled import kernel
from surto.inference.banded import inverse_band
from surto.inference.identify import LEAST_RECENT_CASES, RECENT_DAYS
from surto.inference.incidence import fit_incidence
from surto.notes import Status
from surto.series.daily import WEEK, Daily
from surto.series.disease import Timing
from surto.series.flags import Flag
from surto.series.window import status_of

COLUMNS = ["date", "r_eff", "r_eff_low", "r_eff_high", "chance_of_growth"]
NOTHING = pd.DataFrame(columns=COLUMNS)
FILLED_IN = Flag.SPREAD | Flag.GAP | Flag.SPIKE | Flag.DIP
NORMAL_975 = 1.96
GENERATION_SDS = 5  # the interval is cut this far above its mean
# The sizes of what reports cannot show were set on simulations.
BLURRED_DAYS, DATING_SD_DAYS, CHANCE_DAYS = 0.15, 2.5, 55.0
LAST_DAY_SD = 0.03
SURE_BATCH = 20  # a day: above it, equal counts in two weeks running are no coincidence


@dataclass(frozen=True)
class Rt:
    status: Status
    table: pd.DataFrame  # from the first estimate to the last report; NaN where cases are few

    def latest(self) -> dict[str, float | str]:
        known = self.status == "ok"
        values = {
            name: float(self.table[name].iat[-1]) if known else np.nan for name in COLUMNS[1:]
        }
        return {**values, "trend": verdict(self.status, values["r_eff_low"], values["r_eff_high"])}


def verdict(status: Status, low: float, high: float) -> str:
    if status != "ok":
        return "unclear" if status in ("stopped", "too_few_days") else "too few cases"
    return "growing" if low > 1 else "shrinking" if high < 1 else "unclear"


def estimate_rt(series: pd.DataFrame | Daily, timing: Timing) -> Rt:
    """From a cleaned series. A day's figure is of the infections reported around that day."""
    series = Daily.of(series)
    known = series.reported()
    if (status := status_of(known)) != "ok":
        return Rt(status, NOTHING)
    known = known[(known.cases > 0) & ~known.has(Flag.BACKLOG)]
    values = rt_of_counts(known.new_cases, known.has(FILLED_IN), timing)
    estimated = ~np.isnan(values[0])
    if not estimated[-1]:
        status = "too_few_cases" if len(known) - 1 >= timing.generation_days else "too_few_days"
    first = int(np.argmax(estimated)) if estimated.any() else len(known)
    table = pd.DataFrame(dict(zip(COLUMNS, (known.dates[first:], *values[:, first:]), strict=True)))
    return Rt("stopped" if series.has(Flag.STOPPED).any() else status, table)


def rt_of_counts(counts: Floats, filled: Bools, timing: Timing) -> Floats:
    """A row for each column but the date. `filled` marks days that cleaning filled in."""
    curve, factors, wander = fit_incidence(counts, np.flatnonzero(_report_ends(counts, filled)))
    weights = generation_weights(timing.generation_days, timing.generation_sd_days)
    log_r, variance = _renewal(np.exp(curve), inverse_band(factors, len(weights)), weights)
    sd = np.sqrt(variance + _unseen_variance(curve, log_r, wander, timing))
    bounds = np.exp([log_r, log_r - NORMAL_975 * sd, log_r + NORMAL_975 * sd])
    values = np.array([*bounds, ndtr(log_r / sd)])
    totals = np.cumsum(counts)
    recent = totals - np.concatenate([np.zeros(RECENT_DAYS), totals])[: len(totals)]
    too_early = np.arange(len(counts)) < timing.generation_days
    values[:, (recent < LEAST_RECENT_CASES) | too_early] = np.nan
    return values


def _unseen_variance(curve: Floats, log_r: Floats, wander: Floats, timing: Timing) -> Floats:
    """What the curve of reports cannot show, however well it is known.

    Delays blur quick changes of R, leave their date in doubt, and hide one that has only begun.
    Where cases are few, chance alone makes them grow faster or slower than R would.
    """
    blurred = BLURRED_DAYS * wander * timing.generation_days**2
    misdated = (DATING_SD_DAYS * np.gradient(log_r[1:])) ** 2
    unfelt = (LAST_DAY_SD * np.exp(np.arange(1 - len(curve), 1) / WEEK)) ** 2
    chance = 1 / (CHANCE_DAYS * np.exp(curve) + 1)
    return np.asarray(blurred + np.append(0, misdated) + chance + unfelt)


@cache
def generation_weights(mean: float, sd: float) -> Floats:
    """A gamma density at lags of one day and more, scaled to sum to one."""
    lags = np.arange(1, max(int(mean + GENERATION_SDS * sd), 2) + 1)
    log_density = ((mean / sd) ** 2 - 1) * np.log(lags) - lags * mean / sd**2
    density = np.exp(log_density - log_density.max())
    return np.asarray(density / density.sum())


@kernel
def _report_ends(counts: Floats, filled: Bools) -> Bools:
    """Days over which one report was spread evenly are one observation, not several."""
    is_end, end = np.zeros(len(counts) + 1, np.bool_), len(counts)
    is_end[end] = True
    low = high = counts[-1]
    for day in range(len(counts) - 2, -1, -1):
        low, high = min(low, counts[day]), max(high, counts[day])
        full = end - day > WEEK and low < SURE_BATCH
        if not filled[day] or high - low > 1 or full:
            is_end[day + 1], end = True, day + 1
            low = high = counts[day]
    return is_end


@kernel
def _renewal(expected: Floats, covariance: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The logarithm of each day's cases over those that could have caused them, and its variance.

    Before the first day, the first week's growth is run backwards.
    """
    log_r, variance = np.zeros(len(expected)), np.zeros(len(expected))
    first_growth = np.log(expected[WEEK] / expected[0]) / WEEK
    slopes = np.empty(len(weights) + 1)  # of log R, on each of the days up to this one
    for day in range(1, len(expected)):
        first = max(day - len(weights), 0)
        slopes[:] = 0
        for lag in range(1, len(weights) + 1):
            if lag <= day:
                slopes[day - lag - first] -= weights[lag - 1] * expected[day - lag]
            else:
                slopes[0] -= weights[lag - 1] * expected[0] * np.exp(first_growth * (day - lag))
        pressure = -slopes.sum()
        for earlier in range(day - first):
            slopes[earlier] /= pressure
        slopes[day - first] = 1
        log_r[day] = np.log(expected[day] / pressure)
        for one in range(day - first + 1):
            total = slopes[one] * covariance[first + one, 0] / 2
            for other in range(one + 1, day - first + 1):
                total += slopes[other] * covariance[first + one, other - one]
            variance[day] += 2 * slopes[one] * total
    return log_r, variance

"""The curve behind noisy daily counts, with its uncertainty.

The logarithm of expected cases grows at a rate that wanders at random. Counts scatter about it,
more than Poisson's law allows and by day of the week. How fast the rate wanders and how widely
counts scatter are both estimated around each day, by MacKay's fixed point for the evidence.
"""

import numpy as np

from surto.arrays import Floats, Ints
from surto.compiled import kernel
from surto.inference.banded import factorise, inverse_band, solve
from surto.series.daily import WEEK

ROUNDS = 14
PERSISTENCE = 0.98  # of the growth rate, from one day to the next
A, B = PERSISTENCE, -1 - PERSISTENCE  # a shock to it is A x[t] + B x[t + 1] + x[t + 2]
FIRST_GROWTH_SD = 0.2
WANDER_PRIOR_SD, WANDER_PRIOR_WEIGHT, WANDER_MEMORY_DAYS = 0.01, 2.0, 40.0
SCATTER_PRIOR, SCATTER_PRIOR_WEIGHT, SCATTER_MEMORY_DAYS = 0.05, 1.0, 21.0
# Weekly reports fit a wild curve as well as they fit wide scatter. Start from scatter, and bound
# the curve.
FIRST_SCATTER, LARGEST_WANDER_SD = 1.0, 0.03
WEEKDAY_PRIOR_SD, WEEKDAY_MEMORY_WEEKS = 0.3, 6.0
TRACE = 0.01  # cases a day, added so that the logarithm stays finite through a long quiet
LARGEST_STEP = 1.0
# A report further from the others than this counts for less: it is most often a backlog.
OUTLIER_SDS, LEAST_OUTLIER_CASES, LEAST_FREEDOM = 3.0, 20, 0.1


def fit_incidence(counts: Floats, report_ends: Ints) -> tuple[Floats, Floats, Floats]:
    """Log expected cases, the factors of their precision, and the growth rate's daily variance.

    Each report covers the days from the one before's end to just before its own.
    """
    days = len(counts)
    counts = counts + TRACE
    curve = np.log(_nearby_sum(counts, 4.0, 1) / _nearby_sum(np.ones(days), 4.0, 1))
    weekday, trust = np.ones(days), np.ones(days)
    scatter = np.full(days, FIRST_SCATTER)  # variance is mean (1 + scatter * mean)
    wander = np.full(days, WANDER_PRIOR_SD**2)
    information, factors, band = np.zeros(days), np.zeros((days, 3)), np.zeros((days, 3))
    for round_ in range(ROUNDS):
        expected = np.exp(curve)
        if round_:
            weekday = _weekday_factors(counts, expected, trust / (1 + scatter * expected))
        due, excess = _compare(counts, expected * weekday, report_ends)
        if round_ > 1:
            freedom = (due > 0) * (1 - information * band[:, 0])
            pearson = due * excess**2
            usual = (1 + scatter * expected) * np.maximum(freedom, LEAST_FREEDOM)
            trust = 1 / np.maximum(pearson / (usual * OUTLIER_SDS**2), 1)
            trust[due * np.abs(excess) < LEAST_OUTLIER_CASES] = 1
            scatter = _scatter(pearson * trust, freedom, expected, scatter)
            wander = _wander(curve, band, wander)
        information = trust * due / (1 + scatter * expected)
        factors = _precision(information, wander)
        factorise(factors)
        step = solve(factors, information * (curve + excess)) - curve
        curve = curve + np.minimum(step, LARGEST_STEP)
        band = inverse_band(factors, 2)
    return curve, factors, wander


@kernel
def _nearby_sum(values: Floats, memory: float, stride: int) -> Floats:
    """Sums over every `stride`-th day, with weights that fade by e in `memory` strides."""
    fading = np.exp(-1 / memory)
    sums, later = values.copy(), np.zeros(len(values))
    for day in range(stride, len(values)):
        sums[day] += fading * sums[day - stride]
    for day in range(len(values) - 1 - stride, -1, -1):
        later[day] = fading * (later[day + stride] + values[day + stride])
        sums[day] += later[day]
    return sums


def _weekday_factors(counts: Floats, expected: Floats, weights: Floats) -> Floats:
    prior = WEEKDAY_PRIOR_SD**-2
    seen = _nearby_sum(weights * counts, WEEKDAY_MEMORY_WEEKS, WEEK) + prior
    ratios = seen / (_nearby_sum(weights * expected, WEEKDAY_MEMORY_WEEKS, WEEK) + prior)
    week_means = np.convolve(ratios, np.full(WEEK, 1 / WEEK), "valid")
    return np.asarray(ratios / week_means.take(np.arange(len(ratios)) - WEEK // 2, mode="clip"))


@kernel
def _compare(counts: Floats, expected: Floats, report_ends: Ints) -> tuple[Floats, Floats]:
    """On each report's middle day: the cases it was due, and its relative excess over them."""
    due, excess = np.zeros(len(counts)), np.zeros(len(counts))
    start = 0
    for end in report_ends:
        middle, seen = (start + end - 1) // 2, 0.0
        for day in range(start, end):
            due[middle] += expected[day]
            seen += counts[day]
        excess[middle] = seen / due[middle] - 1
        start = end
    return due, excess


def _scatter(pearson: Floats, freedom: Floats, expected: Floats, scatter: Floats) -> Floats:
    worth = (expected / (1 + scatter * expected)) ** 2
    prior = SCATTER_PRIOR_WEIGHT * worth
    # Each day's weekday factor was fitted to it too, and took this share of its freedom.
    freedom = freedom * (1 - 1 / (2 * WEEKDAY_MEMORY_WEEKS))
    seen = _nearby_sum(worth * (pearson - freedom) / expected, SCATTER_MEMORY_DAYS, 1)
    weight = _nearby_sum(worth * freedom, SCATTER_MEMORY_DAYS, 1)
    return np.maximum((seen + prior * SCATTER_PRIOR) / (weight + prior), 0.0)


def _wander(curve: Floats, band: Floats, wander: Floats) -> Floats:
    squares, freedom = np.zeros(len(curve)), np.zeros(len(curve))
    squares[:-2] = (A * curve[:-2] + B * curve[1:-1] + curve[2:]) ** 2
    variance = A * A * band[:-2, 0] + B * B * band[1:-1, 0] + band[2:, 0]
    variance += 2 * (A * B * band[:-2, 1] + A * band[:-2, 2] + B * band[1:-1, 1])
    freedom[:-2] = np.maximum(1 - variance / wander[:-2], 0)
    seen = _nearby_sum(squares, WANDER_MEMORY_DAYS, 1) + WANDER_PRIOR_WEIGHT * WANDER_PRIOR_SD**2
    weight = _nearby_sum(freedom, WANDER_MEMORY_DAYS, 1) + WANDER_PRIOR_WEIGHT
    return np.minimum(seen / weight, LARGEST_WANDER_SD**2)


def _precision(information: Floats, wander: Floats) -> Floats:
    matrix = np.zeros((len(information), 3))
    matrix[:, 0] = information
    matrix[:2, 0] += FIRST_GROWTH_SD**-2
    matrix[0, 1] -= FIRST_GROWTH_SD**-2
    weights = 1 / wander[:-2]
    matrix[:-2, 0] += weights * A * A
    matrix[:-2, 1] += weights * A * B
    matrix[:-2, 2] += weights * A
    matrix[1:-1, 0] += weights * B * B
    matrix[1:-1, 1] += weights * B
    matrix[2:, 0] += weights
    return matrix

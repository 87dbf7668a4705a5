"""Estimates that take in one week at a time, and so can never have seen a later one."""

import numpy as np
from scipy.special import stdtr

from surto.arrays import Floats
from surto.forecast.weeks import LEVELS

# Errors, in units of their typical size, are counted in bins that widen towards the tails.
BIN_EDGES = np.sinh(np.linspace(-4, 4, 321))
FIRST_ERRORS_DEGREES, FIRST_ERRORS_SCALE = 4, 1.25  # Student's t, until errors have been seen


class Regression:
    """Weighted least squares with a prior, in which older weeks fade."""

    def __init__(self, prior: Floats, half_life: float) -> None:
        self.prior, self.coefficients = prior, prior
        self.fading = 0.5 ** (1 / half_life)
        self.gram, self.moments = np.zeros((len(prior), len(prior))), np.zeros(len(prior))

    def add(self, design: Floats, outcome: Floats, weights: Floats) -> None:
        weighted = design * weights[:, None]
        self.gram = self.fading * self.gram + np.einsum("ij,ik->jk", weighted, design)
        self.moments = self.fading * self.moments + np.einsum("ij,i->j", weighted, outcome)

    def solve(self, precision: Floats) -> None:
        self.coefficients = self.solve_first(len(self.prior), precision)

    def solve_first(self, count: int, precision: Floats) -> Floats:
        """The coefficients of the first terms, were there no others."""
        gram, precision = self.gram[:count, :count], precision[:count, :count]
        pull = self.moments[:count] + precision @ self.prior[:count]
        return np.asarray(np.linalg.solve(gram + precision, pull), np.float64)


class ErrorCounts:
    """The distribution of past errors, in which older weeks fade."""

    def __init__(self, prior_weight: float, half_life: float) -> None:
        shares = stdtr(FIRST_ERRORS_DEGREES, BIN_EDGES / FIRST_ERRORS_SCALE)
        self.prior = prior_weight * np.diff(shares)
        self.fading = 0.5 ** (1 / half_life)
        self.counts = np.zeros(len(self.prior))

    def add(self, errors: Floats, weights: Floats) -> None:
        bins = np.searchsorted(BIN_EDGES[1:-1], errors)
        self.counts = self.fading * self.counts + np.bincount(bins, weights, len(self.counts))

    def quantiles(self) -> Floats:
        below = np.append(0, np.cumsum(self.counts + self.prior))
        return np.asarray(np.interp(LEVELS, below / below[-1], BIN_EDGES))

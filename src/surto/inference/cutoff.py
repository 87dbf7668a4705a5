"""The day on which growth stops being exponential."""

import numpy as np

from surto.arrays import Floats

SEARCH_DAYS = 28
EARLIEST = 5
GROWTH_RATES = np.linspace(0.01, 0.6, 60)
CHI_SQUARE_95 = 5.99  # two more parameters than a constant: the rate and the day


def find_cutoff(cases: Floats) -> int:
    """The paper's description as a fit: daily cases grow exponentially, then hold level.

    Zero if that explains the first four weeks no better than a constant does.
    """
    daily = np.maximum(np.diff(cases[: SEARCH_DAYS + 1]), 0)
    if len(daily) <= EARLIEST or daily.sum() == 0:
        return 0
    days = np.arange(1, len(daily) + 1)
    cutoffs = np.arange(EARLIEST, len(daily) + 1)
    shapes = np.exp(GROWTH_RATES[:, None, None] * np.minimum(days, cutoffs[:, None]))
    shares = shapes / shapes.sum(axis=2, keepdims=True)
    likelihood = (np.log(shares) * daily).sum(axis=2)
    rate, cutoff = np.unravel_index(np.argmax(likelihood), likelihood.shape)
    expected = shares[rate, cutoff] * daily.sum()
    dispersion = max(((daily - expected) ** 2).sum() / expected.sum(), 1)
    gain = 2 * (likelihood[rate, cutoff] + daily.sum() * np.log(len(daily))) / dispersion
    return int(cutoffs[cutoff]) if gain > CHI_SQUARE_95 else 0

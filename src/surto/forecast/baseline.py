"""The forecast hubs' baseline: next week equals this week, give or take the past's changes."""

from functools import cache

import numpy as np

from surto.arrays import Floats
from surto.forecast.weeks import HORIZONS, LEVELS

WALKS = 2000


def baseline(weekly: Floats) -> Floats:
    """[horizon, level], from a place's weekly counts up to the origin."""
    weekly = weekly[~np.isnan(weekly)]
    if not len(weekly):
        return np.full((len(HORIZONS), len(LEVELS)), np.nan)
    changes = np.diff(weekly) if len(weekly) > 1 else np.zeros(1)
    steps = np.sort(np.concatenate([changes, -changes]))
    walks = steps[(_draws() * len(steps)).astype(np.int64)].cumsum(axis=0)
    # Each walk counts with its mirror image, which puts the median on the last week exactly.
    distances = np.sort(np.abs(walks), axis=1)
    ranks = (np.abs(2 * LEVELS - 1) * (WALKS - 1)).round().astype(np.int64)
    return np.asarray(np.maximum(weekly[-1] + np.sign(LEVELS - 0.5) * distances[:, ranks], 0))


@cache
def _draws() -> Floats:
    """Evenly spread shares, shuffled for each step: always the same walks, with little noise."""
    shares = np.tile((np.arange(WALKS) + 0.5) / WALKS, (len(HORIZONS), 1))
    return np.random.default_rng(0).permuted(shares, axis=1)

"""The days of a projection that a measure covers."""

from datetime import date

import numpy as np

from surto.arrays import Bools
from surto.config.policy import Period


def covered(period: Period, last_day: date, days: int) -> Bools:
    """True on each projected day within the period. The first is the day after `last_day`."""
    start = period.start if isinstance(period.start, int) else (period.start - last_day).days - 1
    offsets = np.arange(days)
    return (offsets >= start) & (offsets < start + period.days)

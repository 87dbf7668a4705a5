"""Ward and ICU beds in use, and how they stand against capacity."""

from typing import Any

import numpy as np
import pandas as pd

from surto.arrays import Floats
from surto.config.decision import Care
from surto.policy.ensemble import Ensemble, bounds

LONGEST_STAY = 6  # times the mean


def still_in_bed(care: Care) -> Floats:
    """The share of a day's patients in a bed on each day from their report on.

    Stays are gamma with shape 2, and the shares add up to the mean stay.
    """
    scaled = 2 * (np.arange(int(LONGEST_STAY * care.stay_days)) + 0.5) / care.stay_days
    staying = (1 + scaled) * np.exp(-scaled)
    return np.concatenate([np.zeros(care.delay_days), staying * care.stay_days / staying.sum()])


def occupancy(ensemble: Ensemble, new_cases: Floats, share: float, care: Care) -> Floats:
    """[draw, day]. Those reported before the outset count too, and nobody is turned away."""
    staying = share * still_in_bed(care)
    cases = ensemble.with_past(new_cases, len(staying))
    windows = np.lib.stride_tricks.sliding_window_view(cases[:, 1:], len(staying), axis=1)
    return np.asarray(np.einsum("ijk,k->ij", windows, staying[::-1].copy()))


def pressure(name: str, beds: Floats, dates: pd.DatetimeIndex, care: Care) -> dict[str, Any]:
    """The peak and, if there is a capacity, the days over it."""
    peak = beds.max(axis=1)
    facts: dict[str, Any] = {f"{name}_peak": peak[0], **bounds(f"{name}_peak", peak)}
    over = beds > (care.capacity or np.inf)
    days = over.sum(axis=1) * (1.0 if care.capacity else np.nan)
    return facts | {
        f"{name}_capacity": care.capacity or np.nan,
        f"{name}_first_day_over": dates[int(over[0].argmax())] if over[0].any() else pd.NaT,
        f"{name}_days_over": days[0],
        **bounds(f"{name}_days_over", days),
        f"{name}_chance_over": np.sign(days[1:]).mean(),
    }

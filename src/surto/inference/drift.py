"""How far a place's transmission has moved from week to week, and how well its fit follows it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surto.arrays import Floats
from surto.inference.outset import Outset
from surto.models import lockdown
from surto.series.daily import WEEK

MEMORY = 0.7  # the share of a week's departure from the usual that the next week keeps
LAGS = range(2, 14)  # in weeks; the fit's penalty flattens shorter changes
USUAL_DRIFT, USUAL_DRIFT_WEEKS = 0.2, 26  # a short past is drawn towards this
# Waves turn and lulls end: this share of the imbalance is undone, within a few weeks.
UNDONE_MEAN, UNDONE_SD, UNDOING_MEMORY = 0.8, 0.7, 0.5
MEDIAN_TO_SD = 1.4826
MISFIT_WEEKS, LEAST_MISFIT = 13, 0.25


@dataclass(frozen=True)
class Drift:
    """In logarithms."""

    transmission: float  # its standard deviation about its usual level
    caseload: float  # the standard deviation of the people infected at the outset
    imbalance: float  # how far transmission is above what would hold cases level

    def paths(self, random: np.random.Generator, draws: int, days: int) -> Floats:
        """Multiples of the fitted transmission, [draw, day]. Longer paths extend shorter ones."""
        weeks = days // WEEK + 2
        # The fitted level is a mean over the last weeks, so it is already a week old.
        undone = self.imbalance * random.normal(UNDONE_MEAN, UNDONE_SD, draws)
        states = random.normal(0, self.transmission, (weeks + 1, draws))
        for week in range(1, weeks + 1):
            states[week] = MEMORY * states[week - 1] + np.sqrt(1 - MEMORY**2) * states[week]
        states -= np.outer(1 - UNDOING_MEMORY ** np.arange(weeks + 1), undone)
        week_of_day, part = np.divmod(np.arange(days) / WEEK + 1, 1)
        before, after = (states[week_of_day.astype(int) + step] - states[0] for step in (0, 1))
        return np.asarray(np.exp(before + part[:, None] * (after - before)).T)


def measure_drift(fit: pd.DataFrame, outset: Outset) -> Drift:
    """From the weekly fit's table. Changes of isolation count too: scenarios hold it still."""
    daily = (fit["transmission"] * (1 - fit["isolation"])).to_numpy()
    weekly = np.log(np.maximum(daily.reshape(-1, WEEK).mean(axis=1), 0.01))
    moves = [np.abs(weekly[lag:] - weekly[:-lag]) / np.sqrt(2 * (1 - MEMORY**lag)) for lag in LAGS]
    own = MEDIAN_TO_SD * np.median(np.concatenate(moves))
    variance = np.average([own**2, USUAL_DRIFT**2], weights=[len(weekly), USUAL_DRIFT_WEEKS])
    reported, fitted = (
        np.diff(fit[name].to_numpy()[WEEK - 1 :: WEEK])[-MISFIT_WEEKS:] + 1
        for name in ("cases", "fitted_cases")
    )
    misfit = MEDIAN_TO_SD * np.median(np.abs(np.log(reported / fitted)))
    latest = np.log(reported[-2:].sum() / fitted[-2:].sum())
    exposure = outset.level * (1 - outset.isolation) * (1 - fit["protected"].iloc[-1])
    balance = exposure / lockdown.steady_exposure(outset.state[lockdown.S])
    return Drift(
        float(np.sqrt(variance)),
        float(np.linalg.norm([misfit, latest, LEAST_MISFIT])),
        float(np.log(np.clip(balance, 0.25, 4))),
    )

"""MdSIR's own projection from a Saturday, as weekly cases."""

import numpy as np

from surto.arrays import Floats
from surto.config.fitting import Identification, Smoothing
from surto.forecast.weeks import HORIZONS
from surto.inference.identify import fit_mdsir, without_quarantine
from surto.models import mdsir
from surto.series.daily import WEEK
from surto.series.smooth import smooth_local
from surto.series.window import LEAST_CASES, LEAST_DAYS

# The projection rests on the last days' fit, which has forgotten its start within these days.
SMOOTHED_DAYS, FITTED_DAYS = 70, 28
HELD_DAYS = 5  # the paper projects with their mean parameters
SETTINGS = Identification(cutoff_day=0)
WINDOW_DAYS = Smoothing().window_days


def project_weeks(totals: Floats, population: float, infectious_days: float, covid: bool) -> Floats:
    """The last week's fitted cases, then each horizon's. Too few to fit are held level."""
    totals = totals[-SMOOTHED_DAYS - 1 :]
    if len(totals) < LEAST_DAYS or totals[-1] - totals[0] < LEAST_CASES:
        recent = totals[-FITTED_DAYS - 1 :]
        return np.full(len(HORIZONS) + 1, np.ptp(recent) * WEEK / max(len(recent) - 1, 1))
    smoothed = smooth_local(totals, WINDOW_DAYS)[-FITTED_DAYS:]
    pool = mdsir.susceptible_pool(population, totals[-1])
    settings = SETTINGS if covid else without_quarantine(SETTINGS)
    fit = fit_mdsir(totals[-FITTED_DAYS:], smoothed, pool, infectious_days, settings, True)
    p, r0, k = (float(values[-HELD_DAYS:].mean()) for values in (fit.p, fit.r0, fit.k))
    recovery = 1 / infectious_days
    rate = mdsir.transmission_rate(mdsir.contact_curve(settings.contact_curve), recovery, r0, p)
    days = np.full(WEEK * len(HORIZONS), rate)
    path = mdsir.simulate(fit.cases[-1], fit.infectious[-1], days, recovery + k, pool, 0.0)
    return np.maximum(np.diff(path[::WEEK, 0], prepend=fit.cases[-1 - WEEK]), 0)

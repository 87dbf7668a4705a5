"""From a cleaned series to its ensemble in one call. The workflow takes these steps as jobs."""

import pandas as pd

from surto.config.schema import Config
from surto.inference.drift import measure_drift
from surto.inference.transmission import WeeklyFit, fit_if_possible
from surto.notes import Status
from surto.policy.ensemble import Ensemble, draw_ensemble
from surto.series.covariates import build_covariates
from surto.series.flags import reported
from surto.series.profile import Profile
from surto.sources.dataset import Dataset


def futures_of(
    series: pd.DataFrame, profile: Profile, isolation: Dataset, vaccination: Dataset, config: Config
) -> Ensemble | Status:
    """The status says why there is none."""
    covariates, _ = build_covariates(series["date"], [isolation], vaccination, profile.populations)
    fit = fit_if_possible(series, covariates, profile, config.transmission, config.disease)
    if not isinstance(fit, WeeklyFit):
        return fit
    return draw_ensemble(reported(series), fit.outset, measure_drift(fit.table, fit.outset), config)

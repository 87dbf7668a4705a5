"""From a place's cleaned series to MdSIR's fit. A single place and the atlas both come here."""

from dataclasses import dataclass

import pandas as pd

from surto.config.fitting import Disease
from surto.config.schema import PlaceConfig
from surto.inference.identify import Identified, identify, without_quarantine
from surto.series.daily import Daily
from surto.series.disease import infectious_days, is_covid
from surto.series.profile import Profile
from surto.series.window import Smoothed, smooth_series


@dataclass(frozen=True)
class PlaceFit:
    smoothed: Smoothed
    identified: Identified
    infectious_days: float


def fit_place(
    series: Daily,
    profile: Profile,
    settings: PlaceConfig,
    disease: Disease,
    covariates: pd.DataFrame | None,
) -> PlaceFit:
    """Only the mobility mode needs `covariates`."""
    smoothed, method = smooth_series(series, settings.smoothing), settings.identification
    days = infectious_days(disease, profile.layout)
    if not len(smoothed.table):
        return PlaceFit(smoothed, Identified(), days)
    if not is_covid(disease, profile.layout):
        method = without_quarantine(method)
    isolation = None
    if method.mode == "mobility" and covariates is not None:
        isolation = smoothed.table.merge(covariates)["isolation"].to_numpy()
    backlog = smoothed.opens_on_backlog
    fit = identify(smoothed.table, profile.population, days, method, backlog, isolation)
    return PlaceFit(smoothed, fit, days)

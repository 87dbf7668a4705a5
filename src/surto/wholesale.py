"""R(t) and forecasts for every place of a dataset, as the command line and the API give them."""

from collections.abc import Mapping

import pandas as pd

from surto.config.fitting import Disease, Reproduction
from surto.config.forecast import Model
from surto.forecast.history import histories
from surto.forecast.predict import forecast_table
from surto.forecast.snapshot import Pace
from surto.forecast.training import fit_pool
from surto.forecast.weeks import LONGEST_DELAY
from surto.inference import rt
from surto.series.clean import clean
from surto.series.disease import timing
from surto.sources.dataset import Dataset

RT_COLUMNS = ["place", "date", "r_eff", "r_eff_low", "r_eff_high"]


def rt_table(
    dataset: Dataset, disease: Disease, settings: Reproduction, latest: bool = False
) -> pd.DataFrame:
    """R(t) for every place and day or, with its trend, for each place's last report."""
    assumed = timing(disease, settings, dataset.layout)
    published = dataset.published()
    unseen = rt.Rt("too_few_days", rt.NOTHING)  # a place with no row by the last day
    estimates = (
        (place, rt.estimate_rt(clean(published[place]), assumed) if place in published else unseen)
        for place in dataset.places["place"]
    )
    if not latest:
        return by_place({place: found.table for place, found in estimates}).reindex(
            columns=RT_COLUMNS
        )
    return pd.DataFrame(
        {
            "place": place,
            "date": pd.Timestamp(found.table["date"].max()),
            **found.latest(),
            "status": found.status,
        }
        for place, found in estimates
    )


def forecast_of(dataset: Dataset, disease: Disease, model: Model) -> pd.DataFrame:
    known = histories(dataset)
    return forecast_table(fit_pool(known, [model], Pace.of(disease, dataset.layout)), known)


def silent_places(dataset: Dataset) -> list[str]:
    """Those whose forecast is of their silence, and says nothing of the epidemic."""
    cleaned = ((place, clean(rows)) for place, rows in dataset.published().items())
    return [place for place, days in cleaned if len(days) - len(days.reported()) > LONGEST_DELAY]


def by_place(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One table, whose first column is `place`."""
    filled = {place: table for place, table in tables.items() if len(table)}
    if not filled:
        return pd.DataFrame(columns=["place"])
    return pd.concat(filled, names=["place", None]).reset_index(0).reset_index(drop=True)

"""R(t) and forecasts for every place of a dataset, as the command line and the API give them."""

import pandas as pd

from surto.config.fitting import Disease, Reproduction
from surto.config.forecast import Model
from surto.forecast.history import histories
from surto.forecast.predict import forecast_table
from surto.forecast.snapshot import Pace
from surto.forecast.training import fit_pool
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
    estimates = {
        place: rt.estimate_rt(clean(published[place]), assumed) if place in published else unseen
        for place in dataset.places["place"]
    }
    if latest:
        return pd.DataFrame(
            {
                "place": place,
                "date": pd.Timestamp(found.table["date"].max()),
                **found.latest(),
                "status": found.status,
            }
            for place, found in estimates.items()
        )
    tables = [
        found.table.assign(place=place) for place, found in estimates.items() if len(found.table)
    ]
    return (
        pd.concat(tables, ignore_index=True)[RT_COLUMNS]
        if tables
        else pd.DataFrame(columns=RT_COLUMNS)
    )


def forecast_of(dataset: Dataset, disease: Disease, model: Model) -> pd.DataFrame:
    known = histories(dataset)
    return forecast_table(fit_pool(known, [model], Pace.of(disease, dataset.layout)), known)

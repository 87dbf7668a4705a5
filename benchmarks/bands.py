"""How often the no-change scenario's 95% band held what then happened, and what a band costs."""

import argparse
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from surto.config.policy import Scenario
from surto.config.schema import Config
from surto.forecast.backtest import is_tuning_place
from surto.policy.ensemble import BOUNDS, Ensemble
from surto.policy.futures import futures_of
from surto.series.clean import clean_series
from surto.series.profile import profiles
from surto.sources.dataset import Dataset, absent_dataset
from surto.sources.read import read_dataset

SETTINGS = Config()
ORIGINS = pd.date_range("2020-07-15", "2022-09-15", freq="63D")
HORIZONS = (28, SETTINGS.projection.days)
LEAST_POPULATION = 400_000


def hindcasts(
    cases: Dataset, mobility: Dataset, vaccination: Dataset
) -> Iterator[tuple[dict[str, Any], Ensemble, pd.DataFrame]]:
    """Each large place from each origin, with the days that followed."""
    about = profiles(cases, absent_dataset())
    for place, span in cases.spans():
        population, rows = about[place].population or 0, cases.rows.iloc[span]
        for origin in ORIGINS if population >= LEAST_POPULATION else []:
            series = clean_series(rows, origin.date())
            if origin + pd.Timedelta(days=HORIZONS[-1]) > rows["date"].iloc[-1]:
                break
            ensemble = futures_of(series, about[place], mobility, vaccination, SETTINGS)
            if not isinstance(ensemble, Ensemble):
                continue
            later = clean_series(rows).set_index("date").loc[ensemble.dates]
            half = "tuning" if is_tuning_place(place) else "held out"
            yield {"half": half, "kind": about[place].kind, "origin": origin}, ensemble, later


def outcomes(
    about: dict[str, Any], ensemble: Ensemble, later: pd.DataFrame
) -> list[dict[str, Any]]:
    started = time.process_time()
    new_cases = ensemble.new_cases(Scenario(name="no_change"))
    paths = {"new_cases": new_cases, "new_deaths": ensemble.new_deaths(new_cases)}
    seconds, rows = time.process_time() - started, []
    for count, draws in paths.items():
        for days in HORIZONS:
            low, high = np.quantile(draws[1:, :days].sum(axis=1), BOUNDS)
            happened = later[count].iloc[:days].sum()
            rows.append(
                about
                | {"count": count, "days": days, "held": low <= happened <= high}
                | {"above": happened > high, "width": high / low, "seconds": seconds}
            )
    return rows


def main(cases: str, mobility: str, vaccination: str) -> None:
    sources = read_dataset(mobility, "isolation"), read_dataset(vaccination, "vaccinated")
    trials = hindcasts(read_dataset(cases), *sources)
    table = pd.DataFrame([row for trial in trials for row in outcomes(*trial)])
    figures = {"held": "mean", "above": "mean", "width": "median", "origin": "size"}
    print(table.groupby(["count", "days", "half"]).agg(figures).round(3).to_string())
    print(table.pivot_table("held", "origin", ["count", "days"]).round(2).to_string())
    print(f"1,000 draws of one scenario: {table['seconds'].median():.3f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for source in ("cases", "mobility", "vaccination"):
        parser.add_argument(source)
    main(**vars(parser.parse_args()))

"""surto from Python: pandas tables in, pandas tables out.

A table of cases has `date` and cumulative `cases`, and may have `place`, cumulative `deaths` and
`population`. Keyword arguments are sections of the config, such as `rt={"generation_days": 4}`.
"""

from pathlib import Path
from typing import Any

import pandas as pd

from surto.config.data import Reading
from surto.config.load import read_config_file, validated
from surto.config.schema import Config
from surto.errors import SurtoError
from surto.inference.place_fit import fit_place
from surto.policy.decision import assess
from surto.policy.ensemble import Ensemble
from surto.policy.futures import futures_of
from surto.project import workflow_root
from surto.series import clean as cleaning
from surto.series.profile import profiles
from surto.series.tidy import tidy_table
from surto.sources.dataset import Dataset, absent_dataset
from surto.sources.frames import dataset_of
from surto.sources.read import Kind, read_dataset
from surto.wholesale import by_place, forecast_of, rt_table

__all__ = ["clean", "forecast", "identify", "read", "rt", "scenarios"]


def read(path: str | Path, **reading: Any) -> pd.DataFrame:
    """Any cases file, as `place, date, cases, deaths, population`. Keywords are `reading`'s."""
    settings = validated({"reading": reading}).reading
    return tidy_table(read_dataset(path, "cases", settings), clean=False).astype({"place": "str"})


def clean(cases: pd.DataFrame) -> pd.DataFrame:
    """One row a day, with totals that never fall and a `flag` for each repair."""
    return tidy_table(dataset_of(cases), clean=True).astype({"place": "str"})


def rt(cases: pd.DataFrame, latest: bool = False, **config: Any) -> pd.DataFrame:
    """R(t) with its 95% interval; with `latest`, a row for each place with its trend."""
    dataset, settings = _prepared(cases, config)
    return rt_table(dataset, settings.disease, settings.rt, latest)


def forecast(cases: pd.DataFrame, **config: Any) -> pd.DataFrame:
    """The next four weeks, in hubverse columns. The more places, the better each forecast."""
    dataset, settings = _prepared(cases, config)
    return forecast_of(dataset, settings.disease, settings.forecast.model)


def identify(cases: pd.DataFrame, **config: Any) -> pd.DataFrame:
    """MdSIR's parameters for each day, in the places that have enough cases."""
    dataset, settings = _prepared(cases, config)
    if settings.identification.mode == "mobility":
        raise SurtoError("the mobility mode needs the workflow, which has the mobility data")
    about, tables = profiles(dataset, absent_dataset()), {}
    for place, rows in dataset.published().items():
        fit = fit_place(cleaning.clean(rows), about[place], settings, settings.disease, None)
        tables[place] = fit.identified.table
    return by_place(tables)


def scenarios(
    cases: pd.DataFrame,
    mobility: str | Path | None = None,
    vaccination: str | Path | None = None,
    **config: Any,
) -> pd.DataFrame:
    """The decision table of each place. Without those files, nobody is isolated more than usual
    or vaccinated. A place that cannot be projected has one row, with its `status`."""
    dataset, settings = _prepared(cases, config)
    isolation, doses = _optional(mobility, "isolation"), _optional(vaccination, "vaccinated")
    about, tables = profiles(dataset, absent_dataset()), {}
    for place, rows in dataset.published().items():
        series = cleaning.clean(rows).table()
        futures = futures_of(series, about[place], isolation, doses, settings)
        if isinstance(futures, Ensemble):
            tables[place] = assess(futures, settings.scenarios, settings).decision.assign(
                status="ok"
            )
        else:
            tables[place] = pd.DataFrame({"status": [futures]})
    return by_place(tables)


def _prepared(cases: pd.DataFrame, config: dict[str, Any]) -> tuple[Dataset, Config]:
    if "per_place" in config:
        raise SurtoError("per_place is for the workflow; here, pass that place's rows and settings")
    settings = validated(read_config_file(workflow_root() / "config/config.yaml"), config)
    return dataset_of(cases).until(settings.last_day), settings


def _optional(path: str | Path | None, kind: Kind) -> Dataset:
    return absent_dataset() if path is None else read_dataset(path, kind, Reading())

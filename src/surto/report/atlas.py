"""Every place of a state, analysed as a single place is."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import pyarrow as pa

from surto.config.fitting import Disease
from surto.config.schema import PlaceConfig
from surto.inference import identify, rt
from surto.inference.place_fit import fit_place
from surto.report.summary import standing
from surto.series import daily
from surto.series.clean import clean
from surto.series.covariates import build_covariates
from surto.series.disease import timing
from surto.series.profile import early_ids, profiles
from surto.sources.dataset import Dataset

COLUMNS = {"series": daily.COLUMNS, "identified": identify.COLUMNS, "rt": rt.COLUMNS}
# Stated, so that a state in which nothing could be fitted has the same schema as the rest.
TYPES = {"place": pa.dictionary(pa.int32(), pa.string()), "date": pa.date32(), "flag": pa.string()}


def survey(
    places: Sequence[str],
    sources: Mapping[str, Dataset],
    settings_of: Callable[[str], PlaceConfig],
    disease: Disease,
) -> tuple[dict[str, pa.Table], list[dict[str, Any]]]:
    """The series, MdSIR's fit and R(t) of these places, and a summary row for each."""
    cases, early = sources["cases"], sources["early_cases"]
    about, other_id = profiles(cases, early), early_ids(cases, early)
    rows, early_rows = cases.published(), early.published()
    tables: dict[str, dict[str, pd.DataFrame]] = {name: {} for name in COLUMNS}
    summary = []
    for place in places:
        settings = settings_of(place)
        profile = about[place].with_population(settings.population)
        series = clean(rows[place], settings.last_day, early_rows.get(other_id[place]))
        table, covariates = series.table(), None
        if settings.identification.mode == "mobility":
            measured = [sources["isolation"], sources["mobility"]]
            covariates, _ = build_covariates(
                table["date"], measured, sources["vaccination"], profile.populations
            )
        fit = fit_place(series, profile, settings, disease, covariates).identified.table
        estimate = rt.estimate_rt(series, timing(disease, settings.rt, profile.layout))
        for name, found in zip(COLUMNS, (table, fit, estimate.table), strict=True):
            if len(found):
                tables[name][place] = found
        summary.append(standing(profile, series, estimate.status, estimate.latest(), fit))
    return {name: _stacked(tables.pop(name), COLUMNS[name]) for name in COLUMNS}, summary


def _stacked(tables: Mapping[str, pd.DataFrame], columns: list[str]) -> pa.Table:
    schema = pa.schema([(name, TYPES.get(name, pa.float64())) for name in ["place", *columns]])
    if not tables:
        return schema.empty_table()
    stacked = pd.concat(tables.values(), ignore_index=True)
    places = pd.Categorical(list(tables)).repeat([len(table) for table in tables.values()])
    arrays = [pa.array(places), *(pa.array(stacked[name]) for name in columns)]
    return pa.table(arrays, names=schema.names).cast(schema)

"""A caller's pandas table of cases, as a Dataset."""

import numpy as np
import pandas as pd

from surto.errors import SurtoError
from surto.sources.dataset import PLACE_COLUMNS, Dataset
from surto.sources.states import BY_UF


def dataset_of(table: pd.DataFrame) -> Dataset:
    """Places keep their names. One that ends in a state, as `pelotas-rs` does, belongs to it."""
    if missing := [name for name in ("date", "cases") if name not in table]:
        raise SurtoError(f"the table has no column '{missing[0]}'; it has {list(table.columns)}")
    if pd.api.types.is_numeric_dtype(table["date"]):
        raise SurtoError("column 'date' holds numbers, not dates")
    given = table.reset_index(drop=True).reindex(
        columns=["place", "date", "cases", "deaths", "population"]
    )
    try:
        dates = pd.to_datetime(given["date"], format="ISO8601").dt.tz_localize(None).dt.normalize()
        rows = given.astype(dict.fromkeys(given.columns[2:], float))
    except (TypeError, ValueError) as error:
        cause = str(error).split(". You might")[0]
        raise SurtoError(f"the table needs ISO dates and numbers: {cause}") from error
    rows["date"] = dates.astype("datetime64[s]")
    rows["place"] = given["place"].astype("str") if "place" in table else "place"
    rows = rows.dropna(subset=["place", "date", "cases"]).sort_values(
        ["place", "date"], kind="stable"
    )
    if rows.empty:
        raise SurtoError("no row of the table has a place, a date and a count of cases")
    counts = rows[["cases", "deaths"]].to_numpy()
    if (counts < 0).any() or np.isinf(counts).any():
        raise SurtoError("cases and deaths are running totals, and cannot be negative or infinite")
    population = rows["population"].where(rows["population"] > 0).groupby(rows["place"]).last()
    places = pd.DataFrame(map(_describe, population.index, population), columns=PLACE_COLUMNS)
    rows["place"] = pd.Categorical(rows["place"], places["place"])
    return Dataset(rows.drop(columns="population").reset_index(drop=True), places, "own")


def _describe(place: str, population: float) -> tuple[object, ...]:
    ending = place.replace("/", "-").rsplit("-", 1)[-1].upper()
    state = ending if ending in BY_UF else ""
    kind = "other" if not state else "state" if place.upper() == state else "city"
    return place, place, place, kind, state, "", population

"""A whole cases file as one table."""

import pandas as pd

from surto.series.clean import clean_series
from surto.sources.dataset import Dataset

COLUMNS = ["place", "date", "cases", "deaths", "population"]


def tidy_table(dataset: Dataset, clean: bool) -> pd.DataFrame:
    """Cumulative counts as published or, with a `flag` column, cleaned."""
    rows = dataset.rows
    if clean:
        cleaned = [clean_series(rows.iloc[span]).assign(place=id) for id, span in dataset.spans()]
        rows = pd.concat(cleaned, ignore_index=True)
    else:
        rows = rows.drop_duplicates()
    population = dataset.places.set_index("place")["population"]
    rows = rows.assign(population=population.reindex(rows["place"]).to_numpy())
    return rows[COLUMNS + ["flag"] * clean]

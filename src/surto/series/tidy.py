"""A whole cases file as one table."""

import pandas as pd

from surto.series import clean as cleaning
from surto.series.daily import Daily
from surto.sources.dataset import Dataset

COLUMNS = ["place", "date", "cases", "deaths", "population"]


def tidy_table(dataset: Dataset, clean: bool) -> pd.DataFrame:
    """Cumulative counts as published or, with a `flag` column, cleaned."""
    rows = dataset.rows
    if clean:
        cleaned = {place: cleaning.clean(own) for place, own in dataset.published().items()}
        rows = Daily.joined(cleaned.values()).table()
        rows["place"] = pd.Categorical(list(cleaned)).repeat([len(d) for d in cleaned.values()])
    else:
        rows = rows.drop_duplicates()
    population, places = dataset.places.set_index("place")["population"], rows["place"].cat
    rows = rows.assign(population=population[places.categories].to_numpy()[places.codes])
    return rows[COLUMNS + ["flag"] * clean]

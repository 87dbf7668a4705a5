from collections import defaultdict

from job import Job, run, settings_by_place

import pandas as pd
import pyarrow as pa

from surto.forecast.history import history_of
from surto.forecast.outlook import outlook
from surto.forecast.pool import Pool
from surto.forecast.predict import forecast_table
from surto.series.regions import region_of
from surto.sources.dataset import load_dataset
from surto.tables import write_csv, write_parquet


def main(job: Job) -> None:
    cases, pool = load_dataset(job.input.cases), Pool.load(job.input.pool)
    settings_of = settings_by_place(job)
    about, regions = cases.places.set_index("place").to_dict("index"), defaultdict(list)
    for place, rows in cases.published().items():
        settings, state = settings_of(place), about[place]["state"]
        population = settings.population or about[place]["population"]
        regions[region_of(state)].append(
            history_of(rows.until(settings.last_day), place, state, population)
        )
    next_weeks = []
    for region, histories in regions.items():
        table = forecast_table(pool, histories)
        path = f"{job.output.tables}/state={region}/part.parquet"
        write_parquet(path, pa.Table.from_pandas(table, preserve_index=False))
        next_weeks.append(outlook(table).groupby("place").head(1))
    write_csv(job.output.next_week, pd.concat(next_weeks))


run(main, globals())

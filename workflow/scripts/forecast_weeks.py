from job import Job, place_settings, run, shared_settings

import pandas as pd

from surto.forecast.history import history_of
from surto.forecast.pool import Pool
from surto.forecast.predict import forecast_table
from surto.forecast.scoring import past_forecasts
from surto.forecast.weeks import TARGETS, saturday
from surto.series.profile import Profile
from surto.sources.dataset import Published, load_dataset
from surto.tables import write_csv


def main(job: Job) -> None:
    profile, pool = Profile.load(job.input.profile), Pool.load(job.input.pool)
    cases = load_dataset(job.input.cases, only=[profile.place])
    hindsight, known = (
        history_of(Published.of(data.rows), profile.place, profile.state, profile.population)
        for data in (cases, cases.until(place_settings(job).last_day))
    )
    write_csv(job.output.table, forecast_table(pool, [known]))
    weeks = shared_settings(job).forecast.scored_weeks
    write_csv(job.output.past, past_forecasts(pool, known, weeks))
    weekly = pd.DataFrame(hindsight.reported(), columns=TARGETS)
    write_csv(job.output.weekly, weekly.assign(date=saturday(list(hindsight.weeks))))


run(main, globals())

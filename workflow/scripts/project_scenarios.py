import pandas as pd
from job import Job, place_settings, read_step, run, write_step

from surto.inference.fatality import fatality_ratio
from surto.inference.outset import Outset
from surto.policy.scenarios import COLUMNS, idle_measures, project
from surto.series.flags import reported
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    fit, settings = read_step(job, "transmission"), place_settings(job)
    if fit["status"] != "ok":
        write_csv(job.output.table, pd.DataFrame(columns=COLUMNS))
        write_step(job, fit["status"], [], comparisons={})
        return
    series, outset = reported(read_csv(job.input.series)), Outset.from_json(fit["outset"])
    fatality, notes = fatality_ratio(series, settings.fatality)
    lag = settings.fatality.lag_days
    tables = [
        project(series, outset, scenario, settings.projection, fatality, lag)
        for scenario in settings.scenarios
    ]
    write_csv(job.output.table, pd.concat(tables))
    write_step(
        job,
        "ok",
        notes + idle_measures(outset, settings.scenarios, settings.projection),
        fatality=fatality,
        death_lag_days=lag,
        comparisons={s.name: s.compared_with for s in settings.scenarios if s.compared_with},
    )


run(main, globals())

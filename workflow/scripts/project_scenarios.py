from job import Job, place_settings, read_step, run, write_step

import pandas as pd
from futures import load_ensemble

from surto.policy.projection import COLUMNS, project
from surto.policy.scenarios import idle_measures
from surto.tables import write_csv


def main(job: Job) -> None:
    settings = place_settings(job)
    ensemble = load_ensemble(job, settings)
    if ensemble is None:
        write_csv(job.output.table, pd.DataFrame(columns=COLUMNS))
        write_step(job, read_step(job, "transmission")["status"], [])
        return
    write_csv(job.output.table, pd.concat(project(ensemble, one) for one in settings.scenarios))
    notes = ensemble.notes + idle_measures(ensemble.outset, settings.scenarios, settings.projection)
    lag = ensemble.death_lag_days
    write_step(job, "ok", notes, fatality=ensemble.fatality[0], death_lag_days=lag)


run(main, globals())

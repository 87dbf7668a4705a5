from job import Job, place_settings, read_step, run, write_step

import pandas as pd
from futures import load_ensemble

from surto.inference.fatality import fatality_ratio
from surto.policy.ensemble import scenario_bands
from surto.policy.scenarios import COLUMNS, idle_measures, project
from surto.tables import write_csv


def main(job: Job) -> None:
    settings = place_settings(job)
    ensemble = load_ensemble(job, settings)
    if ensemble is None:
        write_csv(job.output.table, pd.DataFrame(columns=COLUMNS))
        write_step(job, read_step(job, "transmission")["status"], [])
        return
    series, outset, lag = ensemble.series, ensemble.outset, ensemble.death_lag_days
    fatality, notes = fatality_ratio(series, settings.fatality)
    tables = [
        project(series, outset, scenario, settings.projection, fatality, lag).join(
            scenario_bands(ensemble, scenario)
        )
        for scenario in settings.scenarios
    ]
    write_csv(job.output.table, pd.concat(tables))
    notes += idle_measures(outset, settings.scenarios, settings.projection)
    write_step(job, "ok", notes, fatality=fatality, death_lag_days=lag)


run(main, globals())

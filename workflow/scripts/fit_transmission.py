from job import Job, place_settings, run, shared_settings, write_step

import pandas as pd

from surto.inference.drift import measure_drift
from surto.inference.transmission import COLUMNS, fit_transmission, status_of
from surto.series.disease import is_covid
from surto.series.flags import reported
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    profile, series = Profile.load(job.input.profile), read_csv(job.input.series)
    settings = place_settings(job).transmission
    status = status_of(series, profile.population, settings)
    if not is_covid(shared_settings(job).disease, profile.layout):
        status = "not_covid"
    if status != "ok" or profile.population is None:
        write_csv(job.output.table, pd.DataFrame(columns=COLUMNS))
        write_step(job, status, [])
        return
    covariates = read_csv(job.input.covariates)
    fit = fit_transmission(reported(series), covariates, profile.population, settings)
    write_csv(job.output.table, fit.table)
    errors = {"largest_error": fit.largest_error, "mean_error": fit.mean_error}
    drift = vars(measure_drift(fit.table, fit.outset))
    write_step(job, status, fit.notes, outset=fit.outset.to_json(), drift=drift, **errors)


run(main, globals())

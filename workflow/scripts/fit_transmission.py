from job import Job, place_settings, run, shared_settings, write_step

import pandas as pd

from surto.inference.drift import measure_drift
from surto.inference.transmission import COLUMNS, WeeklyFit, fit_if_possible
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    profile, series = Profile.load(job.input.profile), read_csv(job.input.series)
    settings, disease = place_settings(job).transmission, shared_settings(job).disease
    fit = fit_if_possible(series, read_csv(job.input.covariates), profile, settings, disease)
    if not isinstance(fit, WeeklyFit):
        write_csv(job.output.table, pd.DataFrame(columns=COLUMNS))
        write_step(job, fit, [])
        return
    write_csv(job.output.table, fit.table)
    errors = {"largest_error": fit.largest_error, "mean_error": fit.mean_error}
    drift = vars(measure_drift(fit.table, fit.outset))
    write_step(job, "ok", fit.notes, outset=fit.outset.to_json(), drift=drift, **errors)


run(main, globals())

from job import Job, place_settings, read_step, run, shared_settings, write_step

from surto.inference.identify import Identified, identify, without_quarantine
from surto.series.disease import infectious_days, is_covid
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    profile, smoothing = Profile.load(job.input.profile), read_step(job, "smoothed")
    smoothed, settings = read_csv(job.input.smoothed), place_settings(job).identification
    disease = shared_settings(job).disease
    days = infectious_days(disease, profile.layout)
    if not is_covid(disease, profile.layout):
        settings = without_quarantine(settings)
    fit = Identified()
    if len(smoothed):
        isolation = None
        if settings.mode == "mobility":
            isolation = smoothed.merge(read_csv(job.input.covariates))["isolation"].to_numpy()
        backlog = smoothing["opens_on_backlog"]
        fit = identify(smoothed, profile.population, days, settings, backlog, isolation)
    write_csv(job.output.table, fit.table)
    write_step(
        job,
        smoothing["status"],
        smoothing["notes"] + fit.notes,
        cutoff_day=fit.cutoff_day,
        infectious_days=days,
        contact_curve=settings.contact_curve,
    )


run(main, globals())

from job import Job, place_settings, run, shared_settings, write_step

from surto.inference.place_fit import fit_place
from surto.series.daily import Daily
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    profile, settings = Profile.load(job.input.profile), place_settings(job)
    covariates = read_csv(job.input.covariates) if job.input.get("covariates") else None
    series = Daily.of(read_csv(job.input.series))
    fit = fit_place(series, profile, settings, shared_settings(job).disease, covariates)
    write_csv(job.output.smoothed, fit.smoothed.table)
    write_csv(job.output.table, fit.identified.table)
    write_step(
        job,
        fit.smoothed.status,
        fit.smoothed.notes + fit.identified.notes,
        cutoff_day=fit.identified.cutoff_day,
        infectious_days=fit.infectious_days,
        contact_curve=settings.identification.contact_curve,
    )


run(main, globals())
